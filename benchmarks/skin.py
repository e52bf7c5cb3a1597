"""How far each colour look takes a sitter's skin from its own L*, on dark and light skin."""

import tempfile

import cv2
import numpy as np
from common import DATA

import wetpaint
from wetpaint.brushes.catalogue import MEDIA
from wetpaint.media.pictures.images import size_of
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.palettes import PALETTES
from wetpaint.stylizers.face.engine import FaceEngine
from wetpaint.stylizers.face.exemplar import load_portrait
from wetpaint.stylizers.style import Controls, Style
from wetpaint.tracking.mattes.stills import Sitters
from wetpaint.tracking.sitters.skin import colour_of

SITTERS = "faithful/turns", "faithful/costume", "play/wave", "drawn/long-hair"
FADED_IN = 10
"""Frames."""


def report(frame: np.ndarray, studio: wetpaint.Studio) -> None:
    face = Sitters(frame).faces[0]

    def lightness(picture: np.ndarray) -> float:
        lab = cv2.cvtColor(cv2.blur(picture, (5, 5)) / np.float32(255), cv2.COLOR_RGB2LAB)
        return round(float(colour_of(face, lab, size_of(frame))[0]))

    print("  the photo:", lightness(frame))
    number = studio.project.add_keyframe(frame)
    looks = [(medium, "natural") for medium in MEDIA] + [("oil", each) for each in PALETTES][1:]
    for medium, palette in looks:
        studio.lay_in(number, medium, palette)
        print(f"  {palette} {medium}:", lightness(studio.project.keyframes[number].painting))
    for path in sorted(DATA.glob("portrait/styles/*.png")):
        engine = FaceEngine()
        style = Style(controls=Controls(person=True), portrait=load_portrait(path))
        picture = [engine.stylize(frame, style).image for _ in range(FADED_IN)][-1]
        print(f"  the portrait {path.stem}:", lightness(picture), flush=True)


if __name__ == "__main__":
    for name in SITTERS:
        print(name)
        with tempfile.TemporaryDirectory() as folder, wetpaint.Studio(folder, engine="face") as at:
            report(open_footage(DATA / name / "clip.mp4").frame(0), at)
