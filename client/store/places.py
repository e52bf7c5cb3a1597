"""Where projects are kept. They hold raw footage, which nobody means to upload."""

import sys
from pathlib import Path

import platformdirs

SYNCED = {
    "onedrive": "OneDrive",
    "dropbox": "Dropbox",
    "google drive": "Google Drive",
    "googledrive": "Google Drive",
    "my drive": "Google Drive",
    "icloud": "iCloud",
    "mobile documents": "iCloud",
    "nextcloud": "Nextcloud",
}
"""By how the names of their folders begin."""
ICLOUD_DRIVE = "Library/Mobile Documents/com~apple~CloudDocs"


def projects_folder() -> Path:
    """OneDrive and iCloud take over Documents, Pictures and the desktop, but never the home."""
    return Path.home() / "Wetpaint projects"


def default_project() -> Path:
    in_documents = platformdirs.user_documents_path() / "Wetpaint"
    begun = (in_documents / "project.json").exists()
    return in_documents if begun else projects_folder() / "Wetpaint"


def synced_to(folder: Path) -> str:
    """The service that uploads it. Empty if there is none that we know."""
    folder, home = folder.resolve(), Path.home().resolve()
    for name in ("Documents", "Desktop") if sys.platform == "darwin" else ():
        if folder.is_relative_to(home / name) and (home / ICLOUD_DRIVE / name).exists():
            return "iCloud"
    parts = [part.casefold() for part in folder.parts]
    return next((SYNCED[s] for s in SYNCED for part in parts if part.startswith(s)), "")


def upload_warning(folder: Path) -> str:
    if not (service := synced_to(folder)):
        return ""
    return (
        f"{service} uploads this project's folder, with its camera footage. To keep that on this "
        f"computer, quit and move the folder {folder.resolve()} into {projects_folder()}."
    )
