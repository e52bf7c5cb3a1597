"""A hat, a moustache and a parrot, drawn on the plain video. Do they stay whole?

things.py [FOLDER]   scores them, found and pinned, and keeps the frames in the folder
things.py five       runs the shared mirror.py with five things pinned
"""

import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from common import DATA, SHARED, report_of

import wetpaint
from wetpaint.media.video.footage import open_footage
from wetpaint.tracking.people.models import models_at_hand
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.rig.skin import head_pose

CLIPS = "faithful/turns", "play/lively"
HAT, PARROT = (150, 0, 255), (0, 230, 40)
"""Colours that are in neither room."""
CRUMB = 0.02
"""A piece with less of a thing's area is not counted."""


def draw(studio: wetpaint.Studio, number: int, pins: bool, more: bool = False) -> None:
    [person] = PeopleTracker(models_at_hand()).see(studio.project.keyframes[number].frame)
    face = person.face

    def stroke(pin: str, colour: tuple[int, int, int], size: float, *path: tuple) -> None:
        points = [(*(face.centre + face.width * np.array(each)), 1) for each in path]
        size *= face.width
        studio.stroke(number, points, "gouache", colour, size, pin=pin if pins else None)

    stroke("head", HAT, 0.14, (-0.75, -0.72), (0, -0.68), (0.75, -0.72))
    stroke("head", HAT, 0.3, (-0.3, -0.8), (-0.3, -1.05), (0.3, -1.05), (0.3, -0.8), (0, -0.85))
    x, y = (face.points[[33, 51]].mean(axis=0) - face.centre) / face.width
    curl = [(x + dx, y + dy) for dx, dy in ((-0.35, -0.04), (-0.2, 0.04), (0, 0), (0.2, 0.04))]
    stroke("head", (30, 20, 20), 0.06, *curl, (x + 0.35, y - 0.04))
    stroke("body", PARROT, 0.3, (0.95, 0.85), (1.0, 0.5))
    stroke("body", PARROT, 0.22, (1.0, 0.4), (0.95, 0.25))
    stroke("body", (255, 200, 0), 0.08, (0.86, 0.25), (0.76, 0.3))
    if more:
        stroke("wall", (255, 200, 0), 0.5, (-1.4, -0.9), (-1.4, -0.89))
        stroke("left hand", (200, 200, 220), 0.08, (1.4, 0.9), (1.4, -0.3))
        stroke("right hand", (220, 30, 30), 0.08, (-1.4, 0.9), (-1.4, 0))


def scales(clip: Path) -> np.ndarray:
    """The head's, against the first frame's."""
    tracker, found, first = PeopleTracker(models_at_hand()), [], None
    for frame in open_footage(clip).frames():
        meshes = [person.face.mesh for person in tracker.see(frame)]
        first = meshes[0] if first is None else first
        found.append(head_pose(first, meshes[0]).scale if meshes else found[-1])
    return np.array(found)


def score(name: str, pins: bool, out: Path) -> None:
    clip = DATA / name / "clip.mp4"
    with tempfile.TemporaryDirectory() as project:
        with wetpaint.Studio(project, engine="face") as studio:
            draw(studio, studio.project.add_keyframe(open_footage(clip).frame(0)), pins)
        report_of("stylize", clip, "--keys", project, "-o", f"{out}/", "--train-steps", 1)
    pictures, sizes = list(open_footage(out).frames()), scales(clip)
    for thing, colour in ("hat", HAT), ("parrot", PARROT):
        masks = [cv2.inRange(p, np.subtract(colour, 40), np.add(colour, 40)) for p in pictures]
        inside = np.array([not (m[[0, -1]].any() or m[:, [0, -1]].any()) for m in masks])
        areas = [cv2.connectedComponentsWithStats(mask)[2][1:, cv2.CC_STAT_AREA] for mask in masks]
        whole = np.array([(each > CRUMB * each.sum()).sum() == 1 for each in areas])
        kept = np.array([each.sum() for each in areas]) / areas[0].sum() / sizes**2
        print(
            f"{name}, {'pinned' if pins else 'found'}: the {thing} is in one piece in "
            f"{whole.mean():.0%} of the frames, and with 3/4 of its area too in "
            f"{(whole & (kept >= 0.75)).mean():.0%}, or in "
            f"{(whole & (kept >= 0.75))[inside].mean():.0%} of those whose edge does not cut it",
            flush=True,
        )


def with_five_things() -> None:
    sys.path.insert(0, str(SHARED))
    from mirror import mirror

    load = wetpaint.Studio.load_painting

    def load_and_pin(studio: wetpaint.Studio, number: int, path: str) -> None:
        load(studio, number, path)
        draw(studio, number, pins=True, more=True)

    wetpaint.Studio.load_painting = load_and_pin
    print(mirror(DATA / "faithful/turns", None, False))


if __name__ == "__main__":
    if sys.argv[1:] == ["five"]:
        sys.exit(with_five_things())
    with tempfile.TemporaryDirectory() as scratch:
        for name in CLIPS:
            for pins in False, True:
                folder = Path(*sys.argv[1:] or [scratch]) / f"{Path(name).name}-{pins:d}"
                score(name, pins, folder)
