"""Leaving out what Wetpaint never loads."""

import re
import shutil
from pathlib import Path

PYTHON = """
    conda-meta include share man ssl/misc compiler_compat x86_64-conda* Tools libs Scripts etc
    lib/pkgconfig lib/cmake lib/*.a lib/t[ck][lc8-9]* lib/libt[ck]* lib/itcl* lib/tdbc*
    lib/thread* lib/terminfo lib/python3.1 lib/python3.*/config-*
    lib/python3.*/lib-dynload/_tkinter* *.pdb DLLs/*.pdb DLLs/_test*
    DLLs/_tkinter* Library/include Library/lib Library/share Library/bin/*.exe Library/bin/*.pdb
    Library/bin/t[ck]*
"""
STANDARD_LIBRARY = "test idlelib tkinter turtledemo ensurepip lib2to3 __pycache__"
LIBRARIES = """
    torch/include torch/share torch/test torch/lib/*.lib torch/lib/*.a torch/bin/protoc*
    torch/bin/test_* torch/bin/*Test* torch/lib/*test* PyQt6/bindings PyQt6/uic PyQt6/lupdate
    PyQt6/Qt6/qml PyQt6/Qt6/qsci PyQt6/Qt6/translations PyQt6/Qt6/bin/opengl32sw.dll
    cv2/data/*.xml cv2/opencv_videoio_ffmpeg* mitsuba/include drjit/include mitsuba/cuda_*
    mitsuba/llvm_* mitsuba/*spectral* ai_edge_litert/vendors ai_edge_litert/tools
    ai_edge_litert/*WebGpu* torch/bin/*test* mitsuba/plugins/volpath* mitsuba/plugins/ellipsoids*
    mitsuba/plugins/*curve.* mitsuba/plugins/*sunsky.* mitsuba/plugins/sdfgrid.*
    mitsuba/plugins/ptracer.* mitsuba/plugins/measured* mitsuba/plugins/principled*
"""
QT_MODULES = r"Qt6?(Core|Gui|Widgets|PrintSupport|DBus|Svg|XcbQpa|OpenGL|Wayland\w*|WlShell\w*)\b"
"""GNOME's title bars on Wayland are drawn with Svg."""
QT_PLUGINS = (
    "platforms platformthemes platforminputcontexts printsupport styles imageformats wayland-"
)
QT_UNUSED = (
    r"lib(av|sw|Qt6FFmpeg)|(av|sw)\w+-\d+\.dll|"
    r"(lib)?q(svg|pdf|eglfs|linuxfb|minimalegl|vnc|vkkhr)|d3dcompiler"
)


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _remove_all(folder: Path, patterns: str) -> None:
    for path in [path for pattern in patterns.split() for path in folder.glob(pattern)]:
        _remove(path)


def prune_python(runtime: Path, packages: str) -> None:
    _remove_all(runtime, PYTHON)
    _remove_all((runtime / packages).parent, STANDARD_LIBRARY)
    _remove_all(runtime / packages, "*")
    for path in runtime.glob("bin/*"):
        if not re.fullmatch(r"python[\d.]*", path.name):
            _remove(path)
    for path in runtime.glob("Library/bin/*.dll"):  # Only an activated environment looks there.
        path.replace(runtime / "DLLs" / path.name)


def _gather_licences(folder: Path) -> None:
    """PyTorch's lie so deep that their paths are too long for Windows. Each tree becomes a file."""
    for tree in [path for path in folder.glob("*.dist-info/licenses/*") if path.is_dir()]:
        files = sorted(path for path in tree.rglob("*") if path.is_file())
        texts = (b"\n\n==== %b\n\n%b" % (bytes(f.relative_to(tree)), f.read_bytes()) for f in files)
        tree.with_name(f"{tree.name}.txt").write_bytes(b"".join(texts))
        _remove(tree)


def prune_libraries(folder: Path) -> None:
    _gather_licences(folder)
    _remove_all(folder, LIBRARIES)
    qt = folder / "PyQt6"
    for path in [
        *qt.glob("Q*"),
        *qt.glob("Qt6/lib/*"),
        *qt.glob("Qt6/bin/*"),
        *qt.glob("Qt6/plugins/*/*"),
    ]:
        module = re.match(r"(lib)?Q(t|Ax)", path.name) and path.name != "Qt6"
        if re.match(QT_UNUSED, path.name) or (module and not re.search(QT_MODULES, path.name)):
            _remove(path)
    for path in qt.glob("Qt6/plugins/*"):
        if not path.name.startswith(tuple(QT_PLUGINS.split())):
            _remove(path)
    for path in [*folder.rglob("tests"), *folder.rglob("*.pdb")]:
        _remove(path)
