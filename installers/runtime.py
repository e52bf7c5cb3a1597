"""What every installer holds: Python, the pinned libraries, the models and their licences."""

import hashlib
import importlib.metadata
import json
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from packaging.markers import default_environment
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ..media.errors import WetpaintError
from ..media.installation import RUNTIME as RUNTIME
from ..pretrained.catalogue import INSTALLED, MODELS, VGG19
from ..pretrained.fetching import fetch_each
from .inspection import check_path_lengths, nothing_needed_is_pruned
from .pruning import prune_libraries, prune_python

ROOT = Path(__file__).resolve().parents[1]
PYTHON, EXTRAS = "3.11", ("cluster", "model")
ROOM = 1.15
"""For byte code, and for the blocks of small files."""
CPU_INDEX = "https://download.pytorch.org/whl/cpu"
FOR_CODE, FOR_FLOATS = "--x86 --lzma2=preset=4,dict=64MiB", "--lzma2=preset=4,lp=2,lc=2"
"""xz's filters. Level 6 gains a hundredth for a fifth more time. Floats are four bytes long."""
SYMBOL_LADEN = "torch/lib/libtorch_*.so", "llvmlite/binding/libllvmlite.so"
"""On Linux, these hold 120 MB of symbols for debuggers."""


@dataclass(frozen=True)
class Target:
    name: str
    conda: str
    wheels: tuple[str, ...]
    markers: tuple[str, str, str, str]
    """sys_platform, platform_system, os_name and platform_machine."""
    packages: str = f"lib/python{PYTHON}/site-packages"

    @property
    def work(self) -> Path:
        return ROOT / "build/installers" / self.name


_MANYLINUX = "manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 36))
LINUX = Target(
    "linux", "linux-64", (*_MANYLINUX, "linux_x86_64"), ("linux", "Linux", "posix", "x86_64")
)
WINDOWS = Target(
    "windows", "win-64", ("win_amd64",), ("win32", "Windows", "nt", "AMD64"), "Lib/site-packages"
)
MACOS = Target("macos", "osx-arm64", ("macosx_15_0_arm64",), ("darwin", "Darwin", "posix", "arm64"))


def program(name: str, remedy: str, *others: str) -> str:
    if not (path := next(filter(None, map(shutil.which, (name, *others))), None)):
        raise WetpaintError(f"Building this needs {name}: {remedy}.")
    return path


def run(*command: object, cwd: Path | None = None, stdout: IO[bytes] | None = None) -> None:
    if subprocess.call([str(word) for word in command], cwd=cwd, stdout=stdout):
        raise WetpaintError(f"{Path(str(command[0])).name} failed: its own words are above.")


def afresh(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def lay_python(target: Target, runtime: Path) -> None:
    """conda-forge's runs from wherever it is put."""
    conda = program("micromamba", "see mamba.readthedocs.io", "mamba")
    channel = "--override-channels", "-c", "conda-forge", "--platform", target.conda
    shutil.rmtree(runtime, ignore_errors=True)
    run(
        conda,
        "create",
        "-q",
        "-y",
        "-p",
        runtime,
        *channel,
        "--always-copy",
        "--no-pyc",
        f"python={PYTHON}",
    )
    for record in runtime.glob("conda-meta/*.json"):
        package = json.loads(record.read_text("utf-8"))
        if (texts := Path(package["link"]["source"], "info/licenses")).is_dir():
            shutil.copytree(texts, runtime / "licences" / package["name"])
    with nothing_needed_is_pruned(runtime):
        prune_python(runtime, target.packages)


def pip_install(target: Target, folder: Path, *arguments: object) -> None:
    platforms = [word for name in target.wheels for word in ("--platform", name)]
    options = "--no-deps", "--no-compile", "--only-binary", ":all:", "--python-version", PYTHON
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--target",
        folder,
        *options,
        *platforms,
        *arguments,
    )
    shutil.rmtree(folder / "bin", ignore_errors=True)


def wanted_by(lines: list[str], target: Target, extras: set[str]) -> list[Requirement]:
    names = "sys_platform", "platform_system", "os_name", "platform_machine"
    system = {**default_environment(), **dict(zip(names, target.markers, strict=True))}
    system |= {"python_version": PYTHON, "python_full_version": f"{PYTHON}.9"}
    systems = [
        {key: str(value) for key, value in system.items()} | {"extra": extra}
        for extra in ("", *extras)
    ]
    return [
        each
        for each in map(Requirement, lines)
        if not each.marker or any(map(each.marker.evaluate, systems))
    ]


def pins() -> dict[str, str]:
    lines = (ROOT / "constraints.txt").read_text().split()
    return {canonicalize_name(Requirement(line).name): line for line in lines}


def own_needs(target: Target) -> list[Requirement]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = (line for name in EXTRAS for line in project["optional-dependencies"][name])
    return wanted_by([*project["dependencies"], *extras], target, set())


def install_closure(target: Target, folder: Path, wanted: list[Requirement]) -> None:
    """pip would go by this system's markers, and not the target's, so the needs are walked here."""
    pinned = pins()
    while True:
        present = {
            canonicalize_name(each.name): each
            for each in importlib.metadata.distributions(path=[str(folder)])
        }
        new = {canonicalize_name(each.name): each for each in wanted}
        new = {name: each for name, each in new.items() if name not in present}
        if not new:
            return
        if loose := new.keys() - pinned.keys():
            raise WetpaintError(
                f"Nothing pins {', '.join(sorted(loose))}: add that to constraints.txt."
            )
        pip_install(target, step := afresh(target.work / "step"), *(pinned[name] for name in new))
        wanted = [
            need
            for each in importlib.metadata.distributions(path=[str(step)])
            for need in wanted_by(
                each.requires or [], target, new[canonicalize_name(each.name)].extras
            )
        ]
        shutil.copytree(step, folder, dirs_exist_ok=True, copy_function=shutil.move)


def _install_cpu_torch(target: Target, folder: Path) -> list[Requirement]:
    """For Linux, PyPI has only the build with CUDA. Returns what it needs."""
    settings = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    index = [] if re.search("index-url|find-links", settings) else ["--index-url", CPU_INDEX]
    pip_install(target, folder, *index, "-c", ROOT / "constraints.txt", "torch")
    [torch] = importlib.metadata.distributions(path=[str(folder)])
    if not torch.version.endswith("+cpu"):
        raise WetpaintError(f"pip's own index gave torch {torch.version}: add {CPU_INDEX} to it.")
    return wanted_by(torch.requires or [], target, set())


def _lay_models(runtime: Path) -> None:
    models = [model for model in MODELS.values() if model is not VGG19]
    if failed := fetch_each(models, folder=runtime / INSTALLED):
        raise WetpaintError(next(iter(failed.values())))
    lines = [
        f"{m.inside(Path())}: {m.repository or 'Google MediaPipe'}, {m.licence}" for m in models
    ]
    (folder := runtime / "licences/models").mkdir(parents=True)
    (folder / "README.txt").write_text("\n".join([*lines, ""]))
    files = importlib.metadata.files("huggingface_hub") or []
    shutil.copy(
        next(str(f.locate()) for f in files if f.name == "LICENSE"), folder / "Apache-2.0.txt"
    )


def lay_libraries(target: Target, runtime: Path) -> None:
    folder, wanted = afresh(runtime / target.packages), own_needs(target)
    wanted += _install_cpu_torch(target, folder) if target is LINUX else []
    install_closure(target, folder, wanted)
    with nothing_needed_is_pruned(folder):
        prune_libraries(folder)
    if target is WINDOWS:
        check_path_lengths(runtime)
    if target is LINUX:
        laden = (path for pattern in SYMBOL_LADEN for path in folder.glob(pattern))
        run(program("strip", "install binutils"), "--strip-unneeded", *laden)
    _lay_models(runtime)
    listed = sorted(
        f"{each.name} {each.version}"
        for each in importlib.metadata.distributions(path=[str(folder)])
    )
    where = f"Each library's licence is in its .dist-info folder in {target.packages}."
    (runtime / "licences/libraries.txt").write_text("\n".join([where, "", *listed, ""]))


def lay_wetpaint(target: Target, runtime: Path) -> None:
    shutil.rmtree(ROOT / "build/lib", ignore_errors=True)  # It would keep files that have gone.
    folder = runtime / target.packages
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-compile",
        "--target",
        folder,
        ROOT,
    )
    shutil.rmtree(folder / "bin", ignore_errors=True)
    for record in folder.glob("wetpaint-*.dist-info/direct_url.json"):  # It names this folder.
        record.unlink()
    (runtime / "licences").mkdir(exist_ok=True)
    shutil.copy(ROOT / "LICENSE", runtime / "licences/wetpaint.txt")


def pack(folder: Path, archive: Path) -> Path:
    """All in a folder, as .tar.xz. The models follow in a stream of their own."""
    program("xz", "install xz-utils")
    names = sorted(path.name for path in folder.iterdir())
    with (unfinished := archive.with_suffix(".unfinished")).open("wb") as file:
        for is_models, options in ((False, FOR_CODE), (True, FOR_FLOATS)):
            if chosen := [name for name in names if (name == INSTALLED) == is_models]:
                owner, xz = ("--owner=0", "--group=0"), f"xz -T0 {options}"
                run("tar", "-I", xz, *owner, "--sort=name", "-c", *chosen, cwd=folder, stdout=file)
    return unfinished.replace(archive)


def unpacked_kilobytes(archive: Path) -> int:
    listing = subprocess.check_output(["xz", "--robot", "--list", archive], text=True)
    return round(ROOM * int(listing.splitlines()[-1].split()[4]) / 1024)


def packed_libraries(target: Target) -> Path:
    """They take minutes to pack, so the archive serves until a pin or this recipe changes."""
    recipe = [
        ROOT / "constraints.txt",
        ROOT / "pyproject.toml",
        *(ROOT / "installers" / name for name in ("runtime.py", "pruning.py")),
    ]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in recipe) + repr(MODELS).encode())
    if not (archive := target.work / f"libraries-{digest.hexdigest()[:12]}.tar.xz").exists():
        for old in target.work.glob("libraries-*"):
            old.unlink()
        print("Gathering and packing the libraries. This takes some minutes.", flush=True)
        lay_libraries(target, folder := afresh(target.work / "libraries"))
        pack(folder, archive)
        shutil.rmtree(folder)
    return archive
