"""Set Wetpaint up in .venv, then run it.

python bootstrap.py              the demo
python bootstrap.py test         ruff, pyright and the tests
python bootstrap.py studio ...   any other wetpaint command
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QT_PACKAGES = """
    fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libx11-xcb1
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0
    libxcb-shape0 libxcb-xfixes0 libxcb-xkb1 libxkbcommon-x11-0 libportaudio2
"""
TEST_PACKAGES = ["xvfb", "xdotool", "chromium", "chromium-driver"]
TEST_MODELS = "face_detection_short_range face_landmark iris_landmark selfie_segmentation_landscape"


def missing_packages(wanted: list[str]) -> list[str]:
    """The Debian packages that are neither installed nor provided under a newer name."""
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return []
    listing = subprocess.run(
        ["dpkg-query", "-W", "-f", "${db:Status-Status} ${Package} ${Provides}\n"],
        capture_output=True,
        text=True,
    ).stdout
    lines = (line.replace(",", " ").split() for line in listing.splitlines())
    present = {word for words in lines if words[:1] == ["installed"] for word in words}
    return [name for name in wanted if name not in present]


def install_system_packages(wanted: list[str]) -> None:
    """Install as root or through sudo without a password; otherwise print the command."""
    missing = missing_packages(wanted)
    if not missing:
        return
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or shutil.which("sudo"):
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.call([*apt, "update"], stderr=subprocess.DEVNULL)
        if subprocess.call([*apt, "install", "-y", "--no-install-recommends", *missing]) == 0:
            return
    print("The window needs system libraries. Install them with:", file=sys.stderr)
    print(f"  sudo apt-get update && sudo apt-get install -y {' '.join(missing)}", file=sys.stderr)


def install_python_packages(extras: str) -> None:
    pins = ROOT / "constraints.txt"
    recipe = pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    digest = hashlib.sha256(recipe).hexdigest()
    stamp = VENV / f"installed-{extras}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing Wetpaint into .venv. The first time takes a few minutes.", flush=True)
    if not PYTHON.with_name("pip.exe" if os.name == "nt" else "pip").exists():
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit("Python cannot make a virtual environment. Install the package python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "-q", "-c", pins.name, "-e", f".[{extras}]"]
    if subprocess.call(pip, cwd=ROOT):
        sys.exit("The installation failed. Check the network and free disk space, then run again.")
    stamp.write_text(digest)


def fetch_models() -> None:
    """Once. Should it fail, Wetpaint tries again when it first needs them."""
    if not (stamp := VENV / "models-tried").exists():
        subprocess.call([str(PYTHON), "-m", "wetpaint", "models", "get", "dinov2", "resnet18"])
        stamp.touch()


def unpack_test_models() -> None:
    """The tests take MediaPipe's models out of its wheel, which is never installed."""
    folder = VENV / "test-models"
    if all((folder / f"{name}.tflite").exists() for name in TEST_MODELS.split()):
        return
    anywhere = "--only-binary :all: --platform manylinux2014_x86_64 --python-version 3.11"
    download = f"-m pip download -q --no-deps {anywhere} mediapipe==0.10.14 -d".split()
    subprocess.check_call([str(PYTHON), *download, str(folder)])
    with zipfile.ZipFile(wheel := next(folder.glob("*.whl"))) as archive:
        for name in archive.namelist():
            if name.endswith(".tflite") and Path(name).stem in TEST_MODELS.split():
                (folder / Path(name).name).write_bytes(archive.read(name))
    wheel.unlink()


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("Wetpaint needs Python 3.11 or newer. Install it, then run this again.")
    testing = arguments[:1] == ["test"]
    if arguments[:1] != ["serve"]:
        install_system_packages(QT_PACKAGES.split() + (TEST_PACKAGES if testing else []))
    install_python_packages("all,dev" if testing else "all")
    if arguments[:1] != ["models"]:
        fetch_models()
    if not testing:
        return subprocess.call([str(PYTHON), "-m", "wetpaint", *(arguments or ["demo"])])
    unpack_test_models()
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["pyright"]]
    for command in [*checks, ["pytest", "-n", "2", "--dist", "loadfile", *arguments[1:]]]:
        if status := subprocess.call([str(PYTHON), "-m", *command], cwd=ROOT):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
