"""Following faces from frame to frame."""

import itertools

import cv2
import numpy as np

from ...synthesis.motion.flow import grey
from .detector import CROP, Detector, crop, crop_matrix
from .landmarks import centre_of, moved, width_of

MOST_FACES = 6
FADE_STEP = 1 / 8
CONFIRM_EVERY, SEARCH_EVERY, SEARCH_EVERY_IF_ALONE = 8, 15, 2
COARSE_SIDE, FINE_SIDE = 400, 1000
"""The frame's longer side in a search of all of it, and in a search of one tile for small faces."""
TILES = [(x, y) for y in (0.0, 0.3, 0.6) for x in (0.3, 0.0, 0.6)]
JITTER = 3.0
"""The detector's own unrest, in pixels of the crop."""


class Track:
    def __init__(self, points: np.ndarray, presence: float) -> None:
        self.points, self.presence, self.lost = points, presence, False
        self._misses = self._age = 0

    def follow(self, last: np.ndarray, now: np.ndarray, detector: Detector, confirm: bool) -> None:
        """Optical flow predicts, so there is no lag; the detector corrects what is not jitter."""
        matrix = crop_matrix(self.points)
        before, after = crop(last, matrix), crop(now, matrix)
        old = moved(self.points, matrix).astype(np.float32)
        new, found, _ = cv2.calcOpticalFlowPyrLK(
            before, after, old, old.copy(), winSize=(13, 13), maxLevel=2
        )
        shifts, tracked = new.reshape(-1, 2) - old, found.ravel() > 0
        common = np.median(shifts[tracked], axis=0) if tracked.any() else np.zeros(2)
        shifts[~tracked | (np.abs(shifts - common).max(axis=1) > CROP / 20)] = common
        if np.abs(common).max() > 2:
            matrix[:, 2] -= common
            old, after = old - common, crop(now, matrix)
        if confirm or self._misses or cv2.absdiff(before, after).mean() > 20:
            self._misses = 0 if detector.confirms(after) else self._misses + 1
            self.lost = self._misses >= 3
        predicted = old + shifts
        # The detector costs more than the flow, and every other frame is enough to stop drift.
        self._age += 1
        if not self._misses and self._age % 2:
            surprise = detector.in_crop(after) - predicted
            trust = (np.linalg.norm(surprise, axis=1, keepdims=True) / (2 * JITTER)) ** 3
            predicted += surprise * (0.05 + trust).clip(0, 0.8)
        self.points = moved(predicted, cv2.invertAffineTransform(matrix))


class FaceTracker:
    def __init__(self, detector: Detector) -> None:
        self._detector, self._count = detector, 0
        self._last: np.ndarray | None = None
        self.tracks: list[Track] = []
        # Upright faces are looked for most often; leaning and small ones take turns between.
        turns = [*((30, None), (-30, None)), *((0, tile) for tile in TILES)]
        self._searches = itertools.cycle([search for turn in turns for search in ((0, None), turn)])

    def _search(self, now: np.ndarray) -> list[np.ndarray]:
        tilt, tile = next(self._searches)
        if tile is None:
            return self._detector.search(now, COARSE_SIDE / max(now.shape), tilt)
        size = np.array(now.shape[::-1])
        (left, top), (right, bottom) = (
            np.array([tile, np.add(tile, 0.4)]) * size + [[0], [1]]
        ).astype(int)
        faces = self._detector.search(now[top:bottom, left:right], FINE_SIDE / max(size))
        return [np.add(points, (left, top)) for points in faces]

    def _adopt(self, faces: list[np.ndarray], presence: float) -> None:
        for points in sorted(faces, key=width_of, reverse=True):
            gaps = [np.linalg.norm(centre_of(t.points) - centre_of(points)) for t in self.tracks]
            if gaps and min(gaps) < 0.6 * width_of(points):
                if (track := self.tracks[int(np.argmin(gaps))]).lost:
                    track.points, track.lost = points, False
            elif len(self.tracks) < MOST_FACES:
                self.tracks.append(Track(points, presence))

    def see(self, frame: np.ndarray) -> list[Track]:
        """The faces to paint, with those that are fading in or out."""
        now, last, detector = grey(frame), self._last, self._detector
        self._last, self._count = now, self._count + 1
        if last is None or last.shape != now.shape:
            self.tracks = []
            for side, tilt in [(FINE_SIDE, 0), (COARSE_SIDE, 30), (COARSE_SIDE, -30)]:
                self._adopt(detector.search(now, side / max(now.shape), tilt), 1.0)
            return self.tracks
        for index, track in enumerate(self.tracks):
            if not track.lost:
                track.follow(last, now, detector, (self._count + index) % CONFIRM_EVERY == 0)
                track.lost |= not 16 < width_of(track.points) < 2 * max(now.shape)
        alone = all(track.lost for track in self.tracks)
        if self._count % (SEARCH_EVERY_IF_ALONE if alone else SEARCH_EVERY) == 0:
            self._adopt(self._search(now), 0.0)
        for track in self.tracks:
            track.presence = min(1.0, track.presence + (-FADE_STEP if track.lost else FADE_STEP))
        self.tracks = [track for track in self.tracks if track.presence > 0]
        return self.tracks
