"""Calling each kernel once, so that no real frame waits for Numba."""

from dataclasses import replace

import numpy as np

from ...analysis.cutouts.canvas import Canvas
from ...analysis.cutouts.cutout import cut_out
from ...analysis.pieces.exemplars import source_of
from ...analysis.trust.measuring import measure_trust
from ...analysis.trust.painter import Painter
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...rendering.meshes import Matte, flat_mesh
from ...synthesis.folding import centre, unfolded
from ...synthesis.mattes import lay_behind
from ...synthesis.motion.comparing import rows_times
from ...synthesis.motion.drawing import words
from ...synthesis.motion.fields import STILL, length
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.guiding import cell_gaps, steady
from ...synthesis.strokes.recolouring import recolour
from ...tracking.crowd import HELPER
from ...tracking.layered import Layered
from ...tracking.people.service import load_models
from ...tracking.poses import Tracked
from ...tracking.rig.building import Parting
from ...tracking.rig.casting import cast_roles
from ...tracking.scene import Scene, grid_for
from ...tracking.sheet import Sheet
from .drafting import Draft
from .pieces import PieceSearch


def warm_up(scrap: Keyframe) -> None:
    helper = HELPER.submit(load_models)
    scene = Scene(scrap.frame, grid_for(size_of(scrap.frame)))
    paint = np.dstack([scrap.painting, scrap.mask])
    everywhere = np.ones(scene.shape, np.float32)
    Layered(scene, 0, None).pose(scene, 1, 1, own=False)
    tracked = Tracked([Sheet(scene, 0).pose(scene, 1)], [everywhere], scene.flow, anew=True)
    cast_roles(np.zeros((1, 1)), 0)
    length(scene.flow)

    cutout = cut_out(Canvas(paint, size_of(scene.small)), Parting(subject=np.triu(everywhere, 40)))
    mesh = flat_mesh(0, STILL, np.eye(2), 9, np.zeros(2))
    mesh.draw(paint, cutout.size, paint, Matte.of(scrap.mask))

    centre(np.empty(scrap.frame.shape, np.float32), scrap.frame, 1.0)
    unfolded(np.zeros((3, 3, 16), np.float32), 2, 2, 2)
    lay_behind(words(paint), words(paint), 0, 0, scrap.mask, False)
    steadied(scrap.frame, scrap.frame)
    rows_times(scrap.frame, np.ones((len(scrap.frame), 3), np.float32), scrap.frame)
    recolour(paint, paint, paint, 0 * scrap.mask)
    steady(words(paint), words(paint), 1, 1)
    cell_gaps(words(paint), words(paint))
    trust = measure_trust(Painter({0: scrap}, None, scene.grid).trial(scrap), paint)
    source, search = source_of(paint, trust, size_of(paint)), PieceSearch()
    draft = Draft(paint, scrap.frame, everywhere, everywhere)
    for anew in True, False:
        search.search(draft, source, replace(tracked, anew=anew), 0.5).draw(paint)
    helper.result()
