"""The sheets that a keyframe is cut into: its subjects, which slide over its background."""

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.motion import fields
from ...synthesis.motion.comparing import ratios_between
from ...synthesis.motion.drawing import draw_through
from ...synthesis.motion.elastic import relax
from ...synthesis.motion.fields import weighted
from ...synthesis.motion.flow import warp
from ..scene import Scene
from .silhouettes import continued, through
from .strangers import Stranger

FADE = 0.2
"""The share by which anything appears or goes in one frame."""


class ElasticLayer:
    """A part of a keyframe, and the field from the frame into it."""

    def __init__(self, key: Scene, mask: np.ndarray, field: np.ndarray) -> None:
        self.mask, self.field, self._options = mask, field, key.options.layers
        self._extent = mask if isinstance(self, Background) else continued(mask, mask)
        self.wear(key.small)
        self.shown = field
        """The field that is drawn, which is calmer and never jumps."""
        self.owned = self.inside()
        """From 0 to 1 in the frame: where it was seen last."""
        self.pose = fields.pose_of(field, self.owned)
        self.trust = np.zeros_like(mask)
        self.apart = np.zeros_like(mask)
        """From 0 to 1: where the scene moves otherwise than the layer."""
        self.gain = np.ones(3, np.float32)
        self.presence = 1.0
        self.unseen = 0
        """For how many frames nothing in it has been where it should be."""
        self.loss: str | None = None
        """Why it is leaving."""
        self.stranger: Stranger | None = None
        self._slip: np.ndarray | None = None

    @property
    def leaving(self) -> bool:
        return self.loss is not None

    def wear(self, look: np.ndarray) -> None:
        """`look` is what the camera should see, laid out like the keyframe, at the small size."""
        self._look = cv2.cvtColor(look, cv2.COLOR_RGB2RGBA)
        self._coarse_look = cv2.resize(self._look, self.mask.shape[::-1])

    def become(self, key: Scene, stranger: "Stranger | None") -> None:
        self.stranger = stranger
        self.wear(stranger.look if stranger else key.small)
        self._extent = continued(self.mask * stranger.outline if stranger else self.mask, self.mask)

    def inside(self) -> np.ndarray:
        return through(self._extent, self.field)

    def draw_look(self, out: np.ndarray, where: np.ndarray) -> None:
        """Put what the camera should see into a coarse or small RGBA picture, at the cells
        `where`.
        """
        look = self._look if out.shape == self._look.shape else self._coarse_look
        shifts = self.field * np.float32(look.shape[1] / where.shape[1])
        draw_through(out, look, shifts, (where - np.float32(0.5)) * np.float32(999), tint=self.gain)

    def expose(self, scene: Scene, where: np.ndarray) -> None:
        """Match the look's exposure and white balance to the scene's."""
        ratios = ratios_between(scene.coarse, self._coarse_look, self.field, where)
        if ratios.shape[1] > self._options.least_cells and self._is_light(ratios):
            self.gain = fields.median(ratios).clip(*self._options.gains)

    def _is_light(self, ratios: np.ndarray) -> bool:
        return True

    def jump_to(self, field: np.ndarray) -> None:
        """Take a better field. The picture glides there."""
        self._slip, self.field = self.shown - field, field
        self.pose = fields.pose_of(field, self.inside())

    def carry(self, scene: Scene, whole: np.ndarray) -> None:
        """Move on with the flow of the layer's own cells. The rest of the sheet goes along."""
        options = self._options
        own = cv2.erode(warp(self.owned, scene.flow), np.ones((3, 3), np.uint8))
        weight = own * whole * scene.followed * ramp(scene.relief.energy, *options.textured)
        if not scene.flow.any() or weight.sum() < 4:
            self.apart = 0 * weight
            return
        sure = np.square(warp(self.trust, scene.flow)) + np.float32(0.02)
        rigid = fields.field_of(
            fields.pose_of(scene.flow, weight * sure, options.outlier), scene.shape
        )
        # A hand that passes in front goes its own way, and must not take the paint along.
        self.apart = ramp(fields.length(scene.flow - rigid), *options.apart)
        flow = fields.spread(scene.flow - rigid, weight * options.own_flow * (1 - self.apart))
        flow = rigid + cv2.GaussianBlur(flow, (0, 0), 2)
        self.field = fields.moved(self.field, self.pose, flow)
        self.shown = fields.moved(self.shown, self.pose, flow)

    def _pulled(self, pulls: np.ndarray, stiffness: float) -> np.ndarray:
        """The field as an elastic sheet under trusted pulls. Its nodes lie two cells apart."""
        nodes, grid = pulls.shape[1::-1], self.trust.shape[::-1]
        bend = cv2.resize(self.field - fields.field_of(self.pose, self.trust.shape), nodes)
        bend = cv2.transform(bend, np.linalg.inv(self.pose[:, :2]))
        change = relax(
            bend,
            pulls,
            cv2.resize(self.trust, nodes),
            stiffness,
            self._options.inertia,
            self._options.sweeps,
        )
        change = cv2.transform(cv2.GaussianBlur(change, (3, 3), 0), self.pose[:, :2])
        return self.field + cv2.resize(change, grid)

    def correct(
        self, pulls: np.ndarray, trust: np.ndarray, owned: np.ndarray, whole: np.ndarray
    ) -> None:
        """Take up the flow that remains where it is trusted, and relax where it is not."""
        self.owned, self.trust = owned, trust * owned
        field = self._pulled(pulls, self._options.stiffness)
        self.pose = fields.pose_of(field, self.trust + 0.05 * owned)
        rigid = fields.field_of(self.pose, owned.shape)
        relaxing = self._options.relaxing + self._options.torn_relaxing * (1 - whole)
        firmness = ramp(owned, 0, 0.6) * (1 - relaxing * (1 - self.trust))
        self.field = rigid + fields.spread(field - rigid, firmness)

    def settle(self, scene: Scene, at_once: bool) -> None:
        """Bring what is drawn up to the field, without its tremor."""
        self.presence = min(max(round(self.presence + (-FADE if self.leaving else FADE), 3), 0), 1)
        if at_once:
            self._slip, self.shown = None, self.field
        if not (self.field.any() or self.shown.any()):
            return
        goal, options = self.field, self._options
        if self._slip is not None:
            self._slip *= options.glide
            goal = goal + self._slip
            self._slip = self._slip if np.abs(self._slip).max() > 0.05 else None
        # Close to the keyframe's pose, paint falls exactly into place.
        # Plain parts, and paint beyond the silhouette, go by the nearest that can be measured.
        sure = np.square(self.trust) + np.float32(1e-4)
        away = ramp(
            fields.spread(box(fields.length(goal), 9), sure * np.float32(0.9)), *options.away
        )
        step = weighted(goal, away) - self.shown
        # Where the scene stands still, so does the paint, unless it is plainly out of place.
        slack = scene.stillness * np.float32(options.still_slack if self._slip is None else 0)
        eager = np.maximum(
            ramp(box(fields.length(step), 7) - slack, *options.eager), ramp(away, 0.5, 0)
        )
        self.shown = self.shown + weighted(step, eager)


class Background(ElasticLayer):
    """It moves with the camera, and never bends."""

    def __init__(self, key: Scene, subject: np.ndarray, field: np.ndarray) -> None:
        mask = 1 - cv2.dilate(subject, np.ones((3, 3), np.uint8))
        guess = cv2.convertScaleAbs(fields.spread(key.coarse.astype(np.float32), mask))
        size = key.small.shape[1::-1]
        hidden = (cv2.resize(subject, size) > 0.5).view(np.uint8)
        super().__init__(key, mask, field)
        self.wear(cv2.copyTo(cv2.resize(guess, size), hidden, key.small.copy()))
        self.home = True
        """Whether this is the keyframe's room."""

    def _is_light(self, ratios: np.ndarray) -> bool:
        """A change of exposure is much the same all over. Another part of the room is not."""
        logs = np.log(ratios[1])
        return bool(fields.median(np.abs(logs - fields.median(logs))) < self._options.uneven_light)

    def carry(self, scene: Scene, whole: np.ndarray) -> None:
        options = self._options
        own, crowd = self.owned, scene.crowd
        if crowd and any(hand is not None for each in crowd.people for hand in each.hands):
            # A quick hand would take the room along.
            own = np.minimum(own, warp(own, scene.flow)) * (crowd.mask < 0.3)
        own = cv2.erode(own, np.ones((5, 5), np.uint8))
        weight = own * whole * scene.followed * ramp(scene.relief.energy, *options.room_textured)
        if not (
            self.home
            and scene.flow.any()
            and weight.sum() > max(options.least_cells, options.least_room * own.sum())
        ):
            return
        flow = fields.field_of(
            fields.pose_of(scene.flow, weight, options.room_outlier), scene.shape
        )
        if np.abs(flow).max() > options.least_pan:
            self.field = fields.moved(self.field, self.pose, flow)
            self.shown = fields.moved(self.shown, self.pose, flow)

    def correct(
        self, pulls: np.ndarray, trust: np.ndarray, owned: np.ndarray, whole: np.ndarray
    ) -> None:
        self.owned, self.trust = owned, trust * owned * self.inside()
        if not self.home:
            return
        field = self._pulled(pulls, self._options.room_stiffness)
        if self.trust.mean() > self._options.least_room / 2:
            self.pose = fields.pose_of(field, self.trust, 2 * self._options.room_outlier)
        self.field = fields.field_of(self.pose, owned.shape)
        if np.abs(self.field).max() < self._options.least_room_shift:
            self.field.fill(0)
