"""Finding a clip's paintings: in a folder of keys, a project, or another tool's layout."""

from dataclasses import dataclass
from pathlib import Path

from ...media.errors import WetpaintError
from ...media.paintings.bare import check_bare, with_paper
from ...media.paintings.key_files import placed_by_likeness, read_keys
from ...media.paintings.keyframes import Keyframe
from ...media.video.folders import FRAME_FOLDERS, project_in, subfolder
from ...media.video.footage import open_footage
from ...media.video.frames import Footage, Stills
from .keyframe_folder import KeyframeFolder
from .photographed_keys import keys_with_sheets
from .settings import read_settings


@dataclass(frozen=True)
class Inputs:
    footage: Footage
    keys: dict[int, Keyframe]
    """By their frames' indices."""
    masks: Path | None
    paths: list[Path]
    """All that an output must not replace."""


def _from_project(files: list[Path], footage: Footage, bare: str) -> dict[int, Keyframe]:
    """Those of its present style. A studio may have the project open."""
    found = []
    style = read_settings(files[0].parents[2] / "project.json").style
    for folder in (KeyframeFolder(file.parent) for file in files):
        if folder.style == style and not folder.visitor_file.exists():
            frame, document = folder.read(print)
            key = Keyframe.of(int(folder.path.name), frame, document)
            found.append(with_paper(key, bare).within(document.region))
    if not (painted := [key for key in found if key.shows]):
        raise WetpaintError(f"{files[0].parents[2]} has no paintings: paint a keyframe first.")
    return placed_by_likeness(painted, footage)


def _keys(path: Path, footage: Footage, bare: str) -> dict[int, Keyframe]:
    if files := sorted(path.glob("keyframes/[0-9]*/frame.png")):
        return _from_project(files, footage, bare)

    def on_paper(key: Keyframe) -> Keyframe:
        return key if subfolder(path, "mask") else with_paper(key, bare)

    if paintings := subfolder(path, "output"):
        own, masks = subfolder(path, *FRAME_FOLDERS), subfolder(path, "mask")
        if own and not set((trained_on := Stills(own)).numbers) <= set(footage.numbers):
            return placed_by_likeness(
                [*map(on_paper, read_keys(paintings, trained_on, masks))], footage
            )
        keys = read_keys(paintings, footage, masks)
    else:
        keys = keys_with_sheets(subfolder(path, "keys") or path, footage).values()
    return {footage.numbers.index(key.number): on_paper(key) for key in keys if key.shows}


def _with_their_files(given: list[Path | None]) -> list[Path]:
    paths = [*filter(None, given)]
    return paths + [f for path in paths if path.is_dir() for f in path.iterdir() if f.is_file()]


def find_inputs(
    footage: Path, keys: Path | None, masks: Path | None = None, bare: str = "auto"
) -> Inputs:
    check_bare(bare)
    clip, layout = open_footage(footage), project_in(footage)
    if (keys := keys or layout.keys) is None:
        raise WetpaintError(
            f"No paintings were found for {footage}: name their folder with --keys."
        )
    found, masks = _keys(keys, clip, bare), masks or layout.masks
    inside = [subfolder(keys, name) for name in ("output", "keys", "mask", *FRAME_FOLDERS)]
    paths = [footage, clip.path, keys, masks, *inside, *keys.glob("keyframes/*")]
    return Inputs(clip, found, masks, _with_their_files(paths))


def without_keys(footage: Path, masks: Path | None, style: Path) -> Inputs:
    clip = open_footage(footage)
    return Inputs(clip, {}, masks, _with_their_files([footage, clip.path, masks, style]))
