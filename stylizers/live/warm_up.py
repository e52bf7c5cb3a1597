"""Calling each kernel once, so that no real frame waits for Numba."""

from dataclasses import replace

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...synthesis.folding import centre, unfolded
from ...synthesis.motion.drawing import words
from ...synthesis.motion.fields import STILL, length
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.blending import lay_premultiplied, over
from ...synthesis.strokes.guiding import cell_gaps, steady
from ...synthesis.strokes.recolouring import recolour
from ...tracking.crowd import HELPER
from ...tracking.layered import Layered
from ...tracking.people.service import load_models
from ...tracking.poses import Parting, Tracked
from ...tracking.rig.casting import cast_roles
from ...tracking.rig.pieces import Matte, flat_piece
from ...tracking.scene import Scene, grid_for
from ...tracking.sheet import Sheet
from ..cutouts.canvas import Canvas
from ..cutouts.cutout import cut_out
from ..trust.keeper import TrustKeeper
from .drafting import Draft
from .exemplars import source_of
from .pieces import Pieces


def warm_up(scrap: Keyframe) -> None:
    helper = HELPER.submit(load_models)
    scene = Scene(scrap.frame, grid_for(size_of(scrap.frame)))
    paint = np.dstack([scrap.painting, scrap.mask])
    everywhere = np.ones(scene.shape, np.float32)
    Layered(scene, 0, None).pose(scene, 1, 1, own=False)
    tracked = Tracked([Sheet(scene, 0).pose(scene, 1)], [everywhere], scene.flow, anew=True)
    cast_roles(np.zeros((1, 1)), 0)
    length(scene.flow)

    cut_out(
        Canvas(paint, size_of(scene.small), rough=False), Parting(subject=np.triu(everywhere, 40))
    )
    piece = flat_piece(0, STILL, np.eye(2), 9, np.zeros(2))
    piece.draw(paint, size_of(paint), paint, Matte.of(scrap.mask))
    over(paint, paint, scrap.mask // 2)
    lay_premultiplied(scrap.frame.copy(), paint, 0, 0)

    centre(np.empty(scrap.frame.shape, np.float32), scrap.frame, 1.0)
    unfolded(np.zeros((3, 3, 16), np.float32), 2, 2, 2)
    steadied(scrap.frame, scrap.frame)
    recolour(paint, paint, paint, 0 * scrap.mask)
    steady(words(paint), words(paint), 1, 1)
    cell_gaps(words(paint), words(paint))
    pieces, trust = Pieces(), TrustKeeper()
    trust.update({0: scrap}, None, scene.grid, live=False)
    source = source_of(paint, trust.shown[0], size_of(paint))
    draft = Draft(paint, scrap.frame, everywhere, everywhere)
    for anew in True, False:
        pieces.lay(paint, draft, source, replace(tracked, anew=anew), 0.5)
    helper.result()
