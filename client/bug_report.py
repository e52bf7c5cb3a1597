"""A zip file to send with a bug report: versions, devices and logs, with no pictures and no
keys.
"""

import importlib.metadata
import io
import platform
import re
import sys
import zipfile
from pathlib import Path

import platformdirs
import psutil

from ..media.devices.logins import blanked
from ..media.files import write_atomically

TOKEN = r"(?<=/)[\w-]{22}(?=/)"


def _scrubbed(text: str) -> str:
    text = re.sub(TOKEN, "…", blanked(text))
    return text.replace(str(Path.home()), "~") if len(Path.home().parts) > 1 else text


def _versions() -> str:
    machine = f"{psutil.cpu_count()} threads, {psutil.virtual_memory().total / 2**30:.0f} GB"
    packages = {f"{each.name}=={each.version}" for each in importlib.metadata.distributions()}
    system = f"{platform.platform()}, {platform.machine()}, {machine}"
    return "\n".join([system, f"Python {sys.version}", *sorted(packages, key=str.lower), ""])


def write_bug_report(path: Path, findings: list[str]) -> None:
    texts = {"versions.txt": _versions(), "devices.txt": "\n".join([*findings, ""])}
    for log in sorted(platformdirs.user_log_path("wetpaint").glob("*.log*")):
        texts[f"logs/{log.name}"] = log.read_text("utf-8", "replace")
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in texts.items():
            archive.writestr(name, _scrubbed(text).encode(errors="replace"))
    write_atomically(path, data.getvalue())
