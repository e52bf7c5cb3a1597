"""The golem: StyleBlit from a sphere, and StyleProp from a simulated painting of one view.

Change is the mean difference, in levels, between views ten degrees apart after exact warping.
"""

import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from common import DATA, SHARED, baseline_fps, report_of

from wetpaint.media.meshes.reading import read_mesh
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.model.bundle import Bundle
from wetpaint.stylizers.model.samples import identity, moved_field
from wetpaint.stylizers.model.viewer import Viewer
from wetpaint.stylizers.model.views import Pose, View
from wetpaint.synthesis.meshes.reprojection import SEEN

sys.path.append(str(SHARED))
from judge import strokes

MESH, SIZE = DATA / "model/golem.obj", (640, 480)
baseline, mesh = baseline_fps(), read_mesh(MESH)


def change(viewer: Viewer, one: Pose, two: Pose) -> float:
    here, there = (View(mesh, pose, SIZE, whole=True) for pose in (one, two))
    places, state = moved_field(here, there, identity(SIZE))
    gap = cv2.absdiff(viewer.paint(one), viewer.paint(two)[places[..., 1], places[..., 0]])
    return gap[(state == SEEN) & (here.mask > 0)].mean()


with tempfile.TemporaryDirectory() as name:
    folder = Path(sys.argv[1] if sys.argv[1:] else name)
    film = ["-o", f"{folder}/frames/"]
    fps = report_of("model", "blit", MESH, "--sphere", DATA / "model/sphere_oil.png", *film)
    print(f"blit: {fps['stylize_fps'] / baseline:.0f} times the baseline", fps)
    report_of("model", "stencil", MESH, "-o", folder / "view.png")
    write_image(folder / "painting.png", painting := paint(read_image(folder / "view.png")))
    for mode in ("--coherence", "--no-coherence"):
        bake = [MESH, "--painting", folder / "painting.png", "--yaw=-20:20", "--pitch=0:10", mode]
        print(mode, report_of("model", "bake", *bake, "-o", bundle := folder / mode[2:]))
        fps = report_of("model", "render", bundle, *film)["stylize_fps"]
        viewer, between = Viewer(Bundle(bundle)), [Pose(yaw, 5) for yaw in (-15, -5, 5, 15)]
        marks = [
            strokes(viewer.paint(p), painting, View(mesh, p, SIZE, True).mask) for p in between
        ]
        steps = [
            change(viewer, Pose(y, p), Pose(y + 10, p)) for y in range(-20, 20, 10) for p in (0, 10)
        ]
        print(f"  {fps:.1f} fps ({fps / baseline:.0f} times the baseline),", end=" ")
        print(f"strokes between samples {np.mean(marks):.2f}, change {np.mean(steps):.2f}")
