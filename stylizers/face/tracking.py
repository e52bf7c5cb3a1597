"""Following faces from frame to frame."""

import itertools

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.fields import similarity
from ...synthesis.motion.flow import grey
from .crops import CROP, crop, crop_matrix, inverse
from .detector import Finder
from .landmarks import centre_of, moved, width_of
from .warps import beyond

MOST_FACES = 6
FADE_STEP = 1 / 8
CONFIRM_EVERY, SEARCH_EVERY, SEARCH_EVERY_IF_ALONE = 8, 15, 1
JITTER = 3.0
"""The detector's own unrest, in pixels of the crop."""
SLACK, PLAIN = 0.005, 0.015
"""In widths of the face."""
DOUBT, PATIENCE = 0.3, 12
"""Below this chance a face is followed by flow alone, for this many frames if it looks as
it did.
"""
GAZE_EVERY, GAZE_WIDTH = 4, 90
"""In a smaller face, an iris is too few pixels to follow."""
UPPER = np.r_[17:30, 36:48]
"""The brows and eyes, which a hand or a cup seldom hides."""
ACROSS_EYES = np.s_[CROP // 4 : CROP // 2, CROP // 4 : 3 * CROP // 4]


class Track:
    def __init__(self, points: np.ndarray, presence: float) -> None:
        self.points, self.presence, self.lost = points, presence, False
        self.steady = points
        """The landmarks to paint with, which stay put through the smallest movements."""
        self.gaze: np.ndarray | None = None
        """See Finder.gaze."""
        self._squint = np.zeros(2)
        self._gazes: dict[int, np.ndarray] = {}
        self._doubt, self._age, self._sure_of = 0.0, 0, None

    def _flowed(self, last: np.ndarray, now: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The landmarks carried into this frame, and the crop across their eyes."""
        matrix = crop_matrix(self.points)
        before, after = crop(last, matrix), crop(now, matrix)
        old = moved(self.points, matrix).astype(np.float32)
        new, found, _ = cv2.calcOpticalFlowPyrLK(
            before, after, old, old.copy(), winSize=(13, 13), maxLevel=3, minEigThreshold=1e-5
        )
        shifts, tracked = new.reshape(-1, 2) - old, found.ravel() > 0
        upper = UPPER[tracked[UPPER]]
        common = np.median(shifts[upper], axis=0) if len(upper) else np.zeros(2)
        shifts[~tracked | (np.abs(shifts - common).max(axis=1) > CROP / 20)] = common
        shifts[:] = common if self._doubt else shifts
        slide = np.column_stack([np.eye(2), -common])
        return moved(old + shifts, inverse(matrix)), crop(after, slide)[ACROSS_EYES]

    def look_at_eye(self, frame: np.ndarray, finder: Finder, eye: int) -> None:
        if (
            width_of(self.points) < GAZE_WIDTH
            or (gaze := finder.gaze(frame, self.points, eye)) is None
        ):
            return
        # The eyes take turns, and each lies a little to its own side of their common gaze.
        other, self._gazes[eye] = self._gazes.get(1 - eye, gaze), gaze
        side = 1 if eye else -1
        self._squint += (side * (gaze - other) / 2 - self._squint) * (0.1 if self._age else 1)
        both = gaze - side * self._squint
        last = both if self.gaze is None else self.gaze
        self.gaze = last + (both - last) * min(1.0, 0.1 + (np.linalg.norm(both - last) / 0.08) ** 2)

    def follow(self, frame: np.ndarray, last: np.ndarray, now: np.ndarray, finder: Finder) -> None:
        """Optical flow predicts, so there is no lag; the detector corrects what is not jitter."""
        before, self._age = self.points, self._age + 1
        self.points, eyes = self._flowed(last, now)
        pixel = width_of(self.points) / 128
        likeness = 1.0
        if self._sure_of is not None:
            likeness = cv2.matchTemplate(eyes, self._sure_of, cv2.TM_CCOEFF_NORMED).item()
        hurried = likeness < 0.8 or np.abs(self.points - before).mean() > 4 * pixel
        # The detector costs more than the flow, and every other frame is enough to stop drift.
        if not (self._age % 2 or self._doubt or hurried):
            if self._age % GAZE_EVERY == 0:
                self.look_at_eye(frame, finder, self._age // GAZE_EVERY % 2)
            return
        confirm = bool(self._doubt or hurried or self._age % CONFIRM_EVERY == 1)
        found, chance = finder.refine(frame, self.points, confirm)
        if chance < DOUBT:
            self._doubt += 1 if likeness > 0.55 else PATIENCE / 5
            self.lost = self._doubt >= PATIENCE
            return
        surprise, self._doubt, self._sure_of = found - self.points, 0.0, eyes
        trust = (np.linalg.norm(surprise, axis=1, keepdims=True) / (2 * JITTER * pixel)) ** 3
        self.points = self.points + surprise * (0.05 + trust).clip(0, 0.8)

    def settle(self) -> None:
        """The head's own motion passes at once, and an expression as soon as it is plain."""
        width, last = width_of(self.points), self.steady
        carried = moved(last, similarity(last, self.points, np.ones(len(last))))
        change = np.linalg.norm(self.points - carried, axis=1, keepdims=True) / (PLAIN * width)
        wanted = carried + (self.points - carried) * (0.1 + change**2).clip(0, 1)
        self.steady = last + beyond(wanted - last, SLACK * width)

    def found_again(self, points: np.ndarray) -> None:
        if self.lost or self._doubt:
            self.points, self.lost, self._doubt = points, False, 0.0

    @property
    def doubted(self) -> bool:
        return self.lost or self._doubt > 0


class FaceTracker:
    def __init__(self, finder: Finder) -> None:
        self.finder, self._count = finder, 0
        self._last: np.ndarray | None = None
        self.tracks: list[Track] = []

    def _adopt(self, faces: list[np.ndarray], presence: float) -> None:
        for points in sorted(faces, key=width_of, reverse=True):
            gaps = [
                np.linalg.norm(centre_of(t.points) - centre_of(points))
                / max(width_of(points), width_of(t.points))
                for t in self.tracks
            ]
            if gaps and min(gaps) < 0.6:
                self.tracks[int(np.argmin(gaps))].found_again(points)
            elif len(self.tracks) < MOST_FACES:
                self.tracks.append(Track(points, presence))

    def _begin(self, frame: np.ndarray) -> None:
        whole, *rest = windows = self.finder.windows(size_of(frame))
        # Upright faces are looked for most often; leaning and small ones take turns between.
        self._windows, self.tracks = (
            itertools.cycle([w for each in rest for w in (whole, each)]),
            [],
        )
        for window in windows:
            self._adopt(self.finder.search(frame, window), 1.0)
        for track, eye in itertools.product(self.tracks, (0, 1)):
            track.look_at_eye(frame, self.finder, eye)

    def see(self, frame: np.ndarray) -> list[Track]:
        """The faces to paint, with those that are fading in or out."""
        now, last = grey(frame), self._last
        self._last, self._count = now, self._count + 1
        if last is None or last.shape != now.shape:
            self._begin(frame)
            return self.tracks
        for index, track in enumerate(self.tracks):
            if not track.lost:
                track.follow(frame, last, now, self.finder)
                width, centre = width_of(track.points), centre_of(track.points)
                gaps = (
                    np.linalg.norm(centre - centre_of(t.points))
                    for t in self.tracks[:index]
                    if not t.lost
                )
                track.lost |= not 16 < width < 2 * max(now.shape) or any(
                    g < 0.3 * width for g in gaps
                )
            if track.doubted and 16 < width_of(track.points) < 2 * max(now.shape):
                x, y = centre_of(track.points) / size_of(frame)
                around = x, y, 3 * width_of(track.points) / max(now.shape), 0.0
                self._adopt(self.finder.search(frame, around), 0.0)
        alone = all(track.lost for track in self.tracks)
        if self._count % (SEARCH_EVERY_IF_ALONE if alone else SEARCH_EVERY) == 0:
            self._adopt(self.finder.search(frame, next(self._windows)), 0.0)
        for track in self.tracks:
            track.settle()
            track.presence = min(1.0, track.presence + (-FADE_STEP if track.lost else FADE_STEP))
        self.tracks = [track for track in self.tracks if track.presence > 0]
        return self.tracks
