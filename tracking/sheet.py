"""A keyframe as one sheet that goes with the flow, for paint that the network can stand in for.

It knows nothing of people or things, so it is quick, and it cannot mistake them.
"""

import cv2
import numpy as np

from ..media.pictures.images import shrink, size_of, within
from ..synthesis.levels import box, ramp
from ..synthesis.masks import square
from ..synthesis.motion import fields
from ..synthesis.motion.comparing import gaps_through, ratios_between
from ..synthesis.motion.drawing import draw_through
from ..synthesis.motion.fields import weighted
from ..synthesis.motion.flow import Flow, fine_flow, grey, pixel_grid, warp
from .poses import KeyPose, LayerPose
from .scene import Scene


class Sheet:
    def __init__(self, key: Scene, number: int) -> None:
        self._key, self._number, self._options = key, number, key.options.sheet
        self._flow = Flow(5, halvings=0, steps=8)
        self._still = np.zeros((*key.shape, 2), np.float32)
        self._field = self._still
        self._camera, self._age = fields.STILL, 0
        self._gain = np.ones(3, np.float32)
        self._fit = np.ones(key.shape, np.float32)
        """From 0 to 1: where the photo was last seen through the field."""
        self._textured = ramp(key.relief.energy, *self._options.textured)

    def _gaps(self, scene: Scene, field: np.ndarray) -> np.ndarray:
        return box(gaps_through(scene.coarse, self._key.coarse, field, self._gain), 3)

    def _expose(self, scene: Scene, field: np.ndarray) -> None:
        """Only what is plainly the same thing can tell of the light.

        Once the camera moves, a plain wall may be any part of that wall, and a brighter one.
        """
        sure, least = self._fit, self._options.least_lit_share * self._fit.size
        if self._camera is not fields.STILL:
            landmarks = warp(self._textured, field)
            sure, least = sure * landmarks, least * float(self._textured.mean())
        ratios = ratios_between(scene.coarse, self._key.coarse, field, sure)
        if ratios.shape[1] > least / 9:
            self._gain = fields.median(ratios).clip(*self._options.gains)

    def _corrected(self, scene: Scene, field: np.ndarray) -> np.ndarray:
        """The field drawn back on to the photo, so that errors do not add up."""
        options, gaps = self._options, self._gaps(scene, field)
        photo = cv2.convertScaleAbs(warp(self._key.grey, field), alpha=float(self._gain[1]))
        shifts = self._flow(scene.grey, photo)
        gained = box(gaps - self._gaps(scene, fields.chained(shifts, field)), 7)
        belief = box(ramp(gained, *options.worth_correcting), 5)
        return fields.chained(weighted(shifts, belief), field)

    def _fine_shifts(self, scene: Scene, field: np.ndarray) -> np.ndarray:
        """What is left to correct, when the two are matched in far more detail."""
        size = within(size_of(scene.picture), self._options.fine_pixels)
        frame, photo = shrink(scene.picture, size), shrink(self._key.picture, size)
        photo = cv2.transform(warp(photo, fields.resized(field, size)), np.diag(self._gain))
        shifts = fine_flow(frame, photo)
        side = size[0] // scene.grid[0] | 1
        before, after = (
            box(cv2.absdiff(grey(frame), grey(each)), 3 * side)
            for each in (photo, warp(photo, shifts))
        )
        belief = box(ramp(after / (before + 1e-3), *self._options.fine_gain), 3 * side)
        return fields.resized(box(weighted(shifts, belief), side), scene.grid)

    def _camera_field(self, scene: Scene, field: np.ndarray, resting: np.ndarray) -> np.ndarray:
        """A camera on a stand is known to be still by the part of the room that is `resting`."""
        options = self._options
        if cv2.mean(self._textured, resting.view(np.uint8))[0] * resting.mean() > (
            options.least_resting * self._textured.mean()
        ):
            self._camera = fields.STILL
            return self._still
        sure = self._fit * warp(self._textured, field)
        if sure.mean() > options.least_lit_share * self._textured.mean():
            found = fields.pose_of(field, sure, options.camera_outlier)
            moved = np.abs(
                fields.field_of(found, scene.shape) - fields.field_of(self._camera, scene.shape)
            )
            self._camera = found if moved.max() > options.camera_slack else self._camera
        return fields.field_of(self._camera, scene.shape)

    def _relaxed(
        self, scene: Scene, camera: np.ndarray, bend: np.ndarray, gaps: np.ndarray
    ) -> np.ndarray:
        """Smoother, where that fits as well. The flow slides along edges and over plain walls."""
        options = self._options
        smooth = options.bend_kept * box(bend, options.relaxing_cells)
        harm = box(self._gaps(scene, camera + smooth) - gaps, 5)
        return bend + weighted(smooth - bend, box(ramp(harm, *options.harmless), 3))

    def pose(self, scene: Scene, strictness: float, wet: bool = False) -> KeyPose:
        """`wet` paint cannot be laid afresh where it stretches, so it is kept from stretching."""
        options, key = self._options, self._key
        field = fields.moved(self._field, self._camera, scene.flow)
        self._expose(scene, field)
        self._age += 1
        field = field if (self._age - 1) % options.correct_every else self._corrected(scene, field)
        gaps = self._gaps(scene, field)
        self._fit = ramp(gaps, *options.fitting)
        if (self._fit * self._textured).mean() < options.least_lit_share * self._textured.mean():
            self._gain = np.ones(3, np.float32)  # Another room tells nothing of the light.
        at_home = self._gaps(scene, self._still)
        camera = self._camera_field(scene, field, at_home < options.at_rest)
        at_home = at_home if camera is self._still else self._gaps(scene, camera)
        # What is just where the camera alone would have it falls exactly into place.
        home = (cv2.dilate(at_home, square(5)) < options.at_rest).view(np.uint8)
        bend = field - camera
        bend[home > 0] = 0
        bend = self._relaxed(scene, camera, bend, gaps) if wet else bend
        # Where the photo is not seen, the sheet goes with what is around, to be found again.
        bend = fields.spread(bend, np.maximum(ramp(gaps, *options.let_go), home))
        field = camera + bend
        if options.fine_pixels and camera is not self._still:
            shifts = weighted(self._fine_shifts(scene, field), ramp(gaps, *options.let_go))
            field = fields.chained(shifts, field)
        self._field = field
        expected = np.empty_like(key.rgba)
        draw_through(expected, key.rgba, 2 * field, np.ones_like(gaps), tint=self._gain)
        uv = field + pixel_grid(*scene.shape)
        outside = cv2.inRange(uv, (-0.5, -0.5), np.subtract(scene.grid, 0.5)) == 0
        strain = np.maximum(
            box(np.minimum(fields.strain(field, 1), 3), 3), 3 * outside, dtype=np.float32
        )
        stretched = ramp(strain, *options.stretched)
        torn = np.maximum(ramp(box(gaps, 3) * strictness, *options.torn), outside, dtype=np.float32)
        cost = torn + ramp(gaps, 0, scene.options.choice.gap_levels) + stretched / 2
        return KeyPose(
            self._number, [LayerPose(field)], expected, self._gain, torn, stretched, cost,
            photo=key.coarse,
        )  # fmt: skip

    def painted(self, mask: np.ndarray) -> np.ndarray:
        """A mask of the keyframe's cells, from 0 to 1, in the frame."""
        return warp(mask, self._field)
