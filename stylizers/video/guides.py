"""Following a painting through a film, as the live engine does. It runs where the footage is."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...synthesis.masks import where
from ...synthesis.motion.fields import weighted
from ...synthesis.strokes.blending import over
from ..bending.bending import Bending
from ..drafting.guide import Guide
from ..live.parameters import parameters_for
from ..live.shading import shade
from ..style import Style
from ..tracking.people_layers import field_of_people
from ..tracking.scene import Scene, Scenes
from ..tracking.tracker import Tracker

MOST_CELLS = 240 * 135
"""A film has the time for a finer grid than the live picture."""


@dataclass(frozen=True, eq=False)
class Bent:
    """A painting as far as bending takes it."""

    paint: np.ndarray
    """(H, W, 4). Alpha is low where the artist left it bare."""
    opened: np.ndarray
    """At some size, uint8: 255 where it is torn."""
    draft: np.ndarray
    """At the same size: the colours that the live engine would mend in, without a network."""
    literal: float
    field: np.ndarray
    misfit: np.ndarray
    flow: np.ndarray
    """These three are at the tracker's size. The flow is zero after a cut."""
    gain: np.ndarray
    """(3,): what makes the frame's colours like the keyframe's."""


class Bender:
    def __init__(self, keyframe: Keyframe) -> None:
        self._style, self._tracker = Style({keyframe.number: keyframe}), Tracker()
        self._scenes, self._bending = Scenes(MOST_CELLS), Bending()
        self._guide = Guide()

    def follow(self, frame: np.ndarray) -> Scene:
        scene = self._scenes.next(frame, people=self._tracker.needs_people(self._style.keyframes))
        self._tracker.follow(scene, self._style.keyframes, live=False)
        self._tracker.judge()
        return scene

    def bend(self, frame: np.ndarray) -> Bent:
        tracker, scene = self._tracker, self.follow(frame)
        shelf, _ = self._bending.stock(tracker, self._style, size_of(frame), live=False)
        paint, lead = self._bending.draw(tracker), tracker.lead
        parameters = parameters_for(self._style.controls, shelf.scale)
        shade(paint, scene.small, tracker, parameters.likeness)
        colours = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB)
        field = sum((weighted(layer.shown, layer.owned) for layer in lead.layers), 0 * scene.flow)
        field = field_of_people(lead.people, field) if lead.people else field
        opened = cv2.convertScaleAbs(tracker.opened, alpha=255)
        draft = cv2.resize(colours, size_of(opened))
        self._guide.see(scene.small)
        if opened.any():
            over(
                draft,
                self._guide.draft(tracker, self._bending, paint, opened, self._style)[0],
                where(opened),
            )
        return Bent(
            paint,
            opened,
            draft,
            lead.literal if lead.subjects or lead.figures else 1,
            field,
            lead.judge.misfit + tracker.torn,
            scene.flow,
            1 / lead.gain,
        )
