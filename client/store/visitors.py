"""A visitor's keyframe that was left in the project, since the booth stopped during their visit."""

import shutil
import time
from pathlib import Path

from ...media.files import unused_name
from .keyframe_folder import KeyframeFolder


def new_visit_path(visitors: Path) -> Path:
    return unused_name(visitors / time.strftime("visit-%Y%m%d-%H%M%S"))


def send_home(folder: KeyframeFolder, visitors: Path) -> Path | None:
    """Move it to its visit, so that nothing is learnt from it. None if that has been deleted."""
    name = Path(folder.visitor_file.read_text("utf-8", "replace")).name
    if name and not (visitors / name).is_dir():
        shutil.rmtree(folder.path)
        return None
    visit = visitors / name if name else new_visit_path(visitors)  # The first release named none.
    (visit / "keyframes").mkdir(parents=True, exist_ok=True)
    folder.path.rename(unused_name(visit / "keyframes" / folder.path.name))
    return visit
