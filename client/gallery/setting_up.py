"""A project's own booth.toml, as the window writes it. Whatever else is in it stays."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import tomlkit

from ...media.files import write_privately
from ...media.text import read_text
from ..config import FORMAT, Config, read_config

FILE = "booth.toml"
HEAD = f"""# Start a booth writes this, and keeps your own changes.
# The manual's gallery.toml lists every setting.
format = {FORMAT}
"""
PHONE_PORT = 8750
EVERY_ADDRESS = "0.0.0.0"


class BoothPlan(NamedTuple):
    file: Path
    trial: bool


def stored_config(project: Path) -> Config | None:
    return read_config(file) if (file := project / FILE).exists() else None


def write_config(project: Path, tables: Mapping[str, Mapping[str, object]]) -> Path:
    """It may hold the Wi-Fi's password."""
    file = (project / FILE).absolute()
    document = tomlkit.parse(read_text(file, most_mb=1) if file.exists() else HEAD)
    for name, settings in tables.items():
        document.setdefault(name, tomlkit.table()).update(settings)
    write_privately(file, tomlkit.dumps(document).encode())
    return file
