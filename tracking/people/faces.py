"""Following one face. Flow predicts, so nothing lags, and the mesh corrects what is not jitter."""

import cv2
import numpy as np

from ...synthesis.motion.fields import beyond, median, scattered, similarity
from ...synthesis.motion.flow import grey
from .blinks import Blinks
from .crops import CROP, CROP_FACE, crop, crop_matrix, inverse
from .landmarks import EYES, moved, width_of
from .mesh_finder import MeshFinder
from .options import PeopleOptions
from .person import Face, Loss

FEATURES = np.arange(17, 68)
"""The landmarks that flow can follow. The jaw's would slide with the background."""
ACROSS_EYES = np.s_[CROP // 4 : CROP // 2, CROP // 4 : 3 * CROP // 4]
EYES_MIDDLE = np.array([(span.start + span.stop - 1) / 2 for span in ACROSS_EYES[::-1]])
ON_FACE = np.s_[CROP // 5 : -CROP // 6, CROP // 5 : -CROP // 5]
FLOW_STEPS = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 8, 0.03
MOST_FITS = 3
STRAY, NEIGHBOURHOOD = CROP / 20, CROP_FACE / 16
"""In pixels of the crop: a feature that strays so far from the rest has lost its hold, and each
speaks for the mesh this near to it."""


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    """It is 0 if either picture is plain."""
    (mean_a, spread_a), (mean_b, spread_b) = (np.ravel(cv2.meanStdDev(each)) for each in (a, b))
    if min(spread_a, spread_b) <= 1:
        return 0.0
    apart = cv2.norm(a, b, cv2.NORM_L2SQR) / a.size - (mean_a - mean_b) ** 2
    return float((spread_a**2 + spread_b**2 - apart) / (2 * spread_a * spread_b))


class FaceTrack:
    def __init__(
        self, frame: np.ndarray, mesh: np.ndarray, finder: MeshFinder, options: PeopleOptions
    ) -> None:
        self._finder, self._options, self._age = finder, options, 0
        self._gaze: np.ndarray | None = None
        self._gazes: dict[int, np.ndarray] = {}
        self._squint = np.zeros(2)
        self._blinks = Blinks(options)
        self.restart(frame, mesh)
        for eye in (0, 1):
            self._look_at_eye(frame, eye)

    def restart(self, frame: np.ndarray, mesh: np.ndarray) -> None:
        self.doubt = 0
        """Frames since the mesh last saw it."""
        self.missed: Loss | None = None
        self._converged = False
        self._steady, self._steady_points = mesh, self._finder.as_68(mesh)
        self._keep(frame, mesh)
        self._watch_eyes()

    def _watch_eyes(self) -> None:
        self._eyes = self._seen[ACROSS_EYES]
        self._blinks.watch(self._seen, moved(self.points, self._matrix))

    def _keep(self, frame: np.ndarray, mesh: np.ndarray) -> None:
        self.mesh, self.points = mesh, self._finder.as_68(mesh)
        self._matrix = crop_matrix(self.points)
        self._seen = grey(crop(frame, self._matrix))

    def face(self, presence: float) -> Face:
        return Face(
            self._steady, self._steady_points, presence, self._gaze, self.missed, self._blinks.shut
        )

    @property
    def narrowed(self) -> bool:
        return self._blinks.narrowed

    def shift(self, by: np.ndarray) -> None:
        """Move a face that cannot be seen, as its body says."""
        self.mesh, self.points = self.mesh + np.append(by, 0), self.points + by
        self._steady = self.mesh
        self._steady_points = self.points
        self._matrix = crop_matrix(self.points)

    def _flowed(self, now: np.ndarray) -> tuple[np.ndarray, float]:
        """The mesh carried on to the crop `now`, and how like themselves the eyes are there."""
        old = moved(self.points[FEATURES], self._matrix).astype(np.float32)
        new, found, _ = cv2.calcOpticalFlowPyrLK(
            self._seen,
            now,
            old,
            old.copy(),
            winSize=(13, 13),
            maxLevel=3,
            criteria=FLOW_STEPS,
            minEigThreshold=1e-5,
        )
        shifts, tracked = new.reshape(-1, 2) - old, found.ravel() > 0
        common = median(shifts[tracked].T) if tracked.any() else np.zeros(2)
        tracked &= np.abs(shifts - common).max(axis=1) < STRAY
        flat = moved(self.mesh[:, :2], self._matrix)
        if self.doubt or tracked.sum() < len(FEATURES) / 4:
            flat, zoom = flat + common, 1.0
        else:
            pose = similarity(old, old + shifts, tracked.astype(float))
            own = (old + shifts - moved(old, pose))[tracked]
            flat = moved(flat, pose) + scattered(flat, old[tracked], own, NEIGHBOURHOOD)
            zoom = float(np.hypot(*pose[0, :2]))
        eyes = cv2.getRectSubPix(now, self._eyes.shape[::-1], (EYES_MIDDLE + common).tolist())
        likeness = _correlation(eyes, self._eyes)
        return np.column_stack(
            [moved(flat, inverse(self._matrix)), zoom * self.mesh[:, 2]]
        ), likeness

    def _look_at_eye(self, frame: np.ndarray, eye: int) -> None:
        corners = self.points[[EYES[eye].start, EYES[eye].start + 3]]
        facing = np.linalg.norm(corners[1] - corners[0]) > width_of(self.points) / 8
        if width_of(self.points) < self._options.gaze_from_width or not facing:
            return self._blinks.take_lids(eye, None)
        if (seen := self._finder.eye(frame, self.points, eye)) is None:
            return
        self._blinks.take_lids(eye, seen.opening)
        if any(self._blinks.shut):
            return
        gaze = seen.gaze
        # The eyes take turns, and each lies a little to its own side of their common gaze.
        other, self._gazes[eye], side = self._gazes.get(1 - eye, gaze), gaze, 1 if eye else -1
        self._squint += (side * (gaze - other) / 2 - self._squint) * (0.1 if self._age else 1)
        both = gaze - side * self._squint
        last = both if self._gaze is None or not self._age else self._gaze
        plain = (np.linalg.norm(both - last) / self._options.gaze_jitter) ** 2
        self._gaze = last + (both - last) * min(1.0, self._options.gaze_pull + plain)

    def _measure(self, frame: np.ndarray, mesh: np.ndarray, likeness: float, eyes: bool) -> None:
        options, width = self._options, width_of(self.points)
        found, chance, step = mesh, 0.0, 0.0
        for _ in range(MOST_FITS):
            start, (found, chance) = found, self._finder.refine(frame, found)
            step = float(np.linalg.norm((found - start)[:, :2], axis=1).mean()) / width
            if chance < options.least_face_chance or step < options.refit_beyond:
                break
        self._converged = step < options.mesh_jitter
        if chance < options.least_face_chance:
            self.doubt += 1
            self.missed = Loss.HIDDEN if likeness > options.same_picture else Loss.CHANGED
            return self._keep(frame, mesh if self.missed is Loss.HIDDEN else self.mesh)
        surprise = np.linalg.norm((found - mesh)[:, :2], axis=1, keepdims=True) / width
        surprise = np.maximum(surprise, surprise.mean())
        belief = options.mesh_pull + (surprise / options.mesh_jitter) ** 2
        self._keep(frame, mesh + (found - mesh) * belief.clip(0, 1))
        self.doubt, self.missed, self._age = 0, None, self._age + 1
        if not eyes:
            self._eyes = self._seen[ACROSS_EYES]
            return
        self._watch_eyes()
        turn, rest = divmod(self._age, 1 if self._blinks.narrowed else options.gaze_every)
        for eye in (0, 1) if any(self._blinks.shut) else () if rest else (turn % 2,):
            self._look_at_eye(frame, eye)

    def follow(self, frame: np.ndarray, measure: bool = True, eyes: bool = True) -> None:
        """Unless it is to `measure`, the mesh runs only if the flow has lost the face."""
        options, now, width = self._options, grey(crop(frame, self._matrix)), width_of(self.points)
        change = cv2.blur(cv2.subtract(now, self._seen, dtype=cv2.CV_16S)[ON_FACE], (7, 7))
        if (
            self._converged
            and not self.doubt
            and cv2.norm(change, cv2.NORM_INF) <= options.still_levels
        ):
            return
        mesh, likeness = self._flowed(now)
        if measure or self.doubt or likeness < options.well_carried:
            self._measure(frame, mesh, likeness, eyes)
        else:
            self._keep(frame, mesh)
            if eyes:  # A blink pales the eyes before the mesh has seen it.
                self._blinks.watch(self._seen, moved(self.points, self._matrix))
        if not options.smallest_face < width_of(self.points) < 2 * max(frame.shape):
            self.doubt, self.missed = self.doubt + 1, Loss.COLLAPSED
            return self._keep(frame, self._steady)
        self._steady = self._steady + beyond(self.mesh - self._steady, options.slack * width)
        self._steady_points = self._finder.as_68(self._steady)
