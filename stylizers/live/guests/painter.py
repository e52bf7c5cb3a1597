"""A guest's paint: nothing is carried, and all within their outline is pieces."""

from typing import NamedTuple

import cv2
import numpy as np

from ....analysis.analyst import PaintingAssets
from ....analysis.faces import PaintedFaces, are_painted
from ....analysis.jaws import with_jaws
from ....analysis.pieces.fineness import Fineness
from ....analysis.pieces.guides import guide_size
from ....analysis.setting import Setting
from ....analysis.trust.painter import Painter
from ....compositing.features import decal_of
from ....media.pictures.images import Size, resize, shrink, size_of
from ....media.pictures.rects import rect_where
from ....rendering.items import Item, Scenery, Still
from ....synthesis.levels import ramp
from ....synthesis.masks import square
from ....synthesis.motion.temporal import steadied
from ....tracking.features.cutting import (
    LEFT_BROW,
    LEFT_EYE,
    NOSE,
    OUTLINES,
    RIGHT_BROW,
    RIGHT_EYE,
    WHOLE,
)
from ....tracking.features.posing import Candidate
from ....tracking.features.tracker import FeatureTracker
from ....tracking.people.person import Face
from ....tracking.poses import Tracked, unmoved
from ....tracking.rig.options import RigOptions
from ....tracking.scene import Scene
from ....tracking.sitters.skin import is_coloured
from ...style import Controls
from ..composing import Paint, no_paint
from ..drafting import Draft, as_faithful, with_forms
from ..pieces import PieceSearch
from ..sketching import Steadier
from .reception import is_free
from .staging import Stager

EDGE = 64, 192
"""Of the matte."""
AROUND = 3
"""Cells. So far beyond the matte pieces are laid, for the frames that are only carried."""
FORMS = 0.02
"""In the picture's longer side: the forms that are deepened, where there is no network to."""
OVERRUN = 2
"""Small pixels by which a drawn outline may lie beyond the matte."""


class GuestSketch(NamedTuple):
    tracked: Tracked
    draft: Draft
    glazes: list[Item]
    """For over the finished paint."""


def _nearest(scene: Scene) -> Face | None:
    faces = [person.face for person in scene.crowd.people] if scene.crowd else []
    return max(faces, key=lambda face: face.width, default=None)


def _lent(faces: PaintedFaces, own: PaintingAssets, setting: Setting | None) -> list[Candidate]:
    """The painted features that may be a guest's. In paint, eyes cannot be had without glasses."""
    assert own.verdict
    drawn = own.verdict.trust.trial.drawn > 0.5
    kept = np.full(len(OUTLINES), faces.distinct or drawn or is_free(own))
    kept[WHOLE] = False
    if setting and setting.glasses and not drawn:
        kept[[LEFT_EYE, RIGHT_EYE, NOSE]] = False
    trust = own.verdict.trust
    return [
        each._replace(usable=are_painted(each.features.face, trust) & kept)
        for each in faces.candidates
    ]


class GuestPainter:
    def __init__(self, fineness: Fineness, options: RigOptions) -> None:
        self._fineness = fineness
        self._stager = Stager()
        self._steadier = Steadier()
        self._calm = np.zeros((0, 0, 3), np.uint8)
        self._search = PieceSearch(fineness)
        self._features = FeatureTracker(options)

    def sketch(
        self, scene: Scene, own: PaintingAssets, painter: Painter, setting: Setting | None,
        controls: Controls,
    ) -> GuestSketch:  # fmt: skip
        """With no `setting`, or no matte in the scene, all of the frame is painted."""
        assert own.verdict
        size = guide_size(size_of(scene.picture))
        anew = scene.cut or not self._calm.size
        image = np.require(scene.at(painter.size_for(size_of(scene.picture))), None, ["C", "W"])
        if self._calm.shape == image.shape and not anew:
            image = steadied(image, self._calm)
        self._calm = image
        face = _nearest(scene)
        drawn = own.verdict.trust.trial.drawn
        free = is_free(own)
        fresh = np.ones(scene.shape, np.float32)
        self._stager.look(scene, face, anew)
        coloured = setting and (free or is_coloured(setting.painted_skin))
        on_skin = self._stager.on_skin(scene, face) if coloured else fresh
        if setting and scene.matte is not None:
            matte = cv2.convertScaleAbs(
                ramp(cv2.resize(scene.matte, size_of(image)), *EDGE), alpha=255
            )
            within = cv2.dilate(shrink(scene.matte, scene.grid), square(2 * AROUND + 1))
            fresh = (within > EDGE[0]).astype(np.float32)
            if free:
                image = self._stager.in_palette(image, on_skin, setting)
            else:
                image = self._stager.staged(image, matte, setting, drawn > 0.5)
        guide = cv2.cvtColor(image, cv2.COLOR_RGB2RGBA)
        if free:
            guide = with_forms(guide, image, FORMS, 0.6)
        elif rect := rect_where(fresh, size_of(image), 2):
            guide[:] = painter.paint(image[:16, :16].copy())[8, 8]
            guide[rect] = painter.paint(image, None, rect)
        tracked = unmoved(own.painting.key.number, scene, fresh, anew)
        self._steadier.steady(guide, tracked, 1.0 if self._fineness.steadied else drawn)
        glazes = []
        if setting and coloured:
            glazes = self._stager.undone(scene, face, guide, setting, on_skin, fresh, drawn, free)
        guide = as_faithful(guide, image, controls.faithfulness)
        draft = Draft(resize(guide, size), resize(image, size), fresh, np.ones_like(fresh))
        return GuestSketch(tracked, draft, glazes)

    def paint(
        self, scene: Scene, sketch: GuestSketch, own: PaintingAssets, setting: Setting | None,
        size: Size, controls: Controls, wobble: np.ndarray | None,
    ) -> Paint:  # fmt: skip
        analysis, verdict, key = own.analysis, own.verdict, own.painting.key
        assert verdict
        tracked, draft, glazes = sketch
        painting = analysis.textures(key, None, size).paint
        source = analysis.pieces(own.painting, painting, verdict, self._fineness)
        room = analysis.room(key, setting, size) if setting else painting
        faces = analysis.faces(key.number, is_free(own))
        if not source or room is None or (analysis.cast and not faces):
            return no_paint(scene, premature=True)
        painted = {key.number: _lent(faces, own, setting)} if faces and faces.candidates else {}
        features, jaws = self._features.pose(scene, tracked, painted, draft.fresh)
        # A brow is the guest's own. It is followed only to vouch for an eye behind a glaring lens.
        features = [each for each in features if each.kind not in (LEFT_BROW, RIGHT_BROW)]
        if jaws:
            draft = draft._replace(guide=with_jaws(draft.guide, jaws, size_of(scene.small)))
        pieces = self._search.search(draft, source, tracked, controls.stroke_size, wobble)
        items: list[Item] = [Still(room), pieces]
        items += [decal_of(each, painting, size_of(scene.small)) for each in features]
        items += glazes
        scenery = (*[Scenery(None)] * (not key.opaque), Scenery(room)) if setting else ()
        bare = setting and setting.bare and verdict.trust.trial.drawn > 0.5
        none = np.zeros(scene.shape, np.uint8)
        return Paint(
            items, 0 * draft.fresh, none, draft.fresh * pieces.mobile, False,
            scene.crowd is not None or not setting, scenery, OVERRUN if bare else 0,
        )  # fmt: skip
