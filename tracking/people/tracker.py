"""Finding people and keeping them apart, from frame to frame. Every engine uses this."""

import itertools
import logging
import math

import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.motion.flow import warp
from .bodies import BodyTrack
from .faces import FaceTrack
from .hands import HandTracks
from .landmarks import centre_of, width_of
from .mesh_finder import Window
from .models import Models
from .motion import Motion
from .options import PeopleOptions, Wanted
from .person import NOSE, Body, Face, Loss, Person

FIRST_POSES = 2
"""The pose model's first answer only frames the body for its second."""
UNFOLLOWED = 0.005
"""With this share of a frame lost to the flow, the mask ages three times as fast."""
NEARBY = 3.5
"""A missed face is sought in a square of so many of its widths."""

log = logging.getLogger(__name__)


class _Track:
    def __init__(
        self, number: int, face: FaceTrack, presence: float, models: Models, options: PeopleOptions
    ) -> None:
        self.number, self.face, self.presence, self.gone = number, face, presence, False
        self.body = BodyTrack(models.bodies, options) if models.bodies else None
        self.hands = HandTracks(models.bodies, options) if models.bodies else None
        self.last_centre, self.new = self.centre, True

    @property
    def centre(self) -> np.ndarray:
        return centre_of(self.face.points)

    @property
    def width(self) -> float:
        return width_of(self.face.points)

    def person(self, wanted: Wanted) -> Person:
        face = self.face.face(self.presence)
        if not (self.body and self.hands and Wanted.BODIES in wanted):
            return Person(self.number, face, gone=self.gone)
        left, right = self.hands.hands if Wanted.HANDS in wanted else (None, None)
        return Person(self.number, face, self.body.body, (left, right), self.body.mask, self.gone)


class PeopleTracker:
    def __init__(self, models: Models, options: PeopleOptions | None = None) -> None:
        self.models, self._options = models, options or PeopleOptions()
        self._tracks: list[_Track] = []
        self._numbers, self._count = itertools.count(1), 0
        self._size: Size | None = None
        self._mask_age = self._posed_at = self._palms_due = self._palms_pause = 0
        self.wanted = Wanted.ALL
        self.mask: np.ndarray | None = None
        """From 0 to 1 for each cell of the motion: everyone near the camera."""

    def _search(self, frame: np.ndarray, window: Window, presence: float = 0.0) -> None:
        options, finder = self._options, self.models.faces
        known = [track.face.points for track in self._tracks if not track.face.doubt]
        for mesh, chance in finder.search(frame, window, known):
            points = finder.as_68(mesh)
            centre, width = centre_of(points), width_of(points)
            gaps = {t: math.dist(t.centre, centre) / max(width, t.width) for t in self._tracks}
            if any(gap < options.same_face and not t.face.doubt for t, gap in gaps.items()):
                continue
            missed = [
                t for t, gap in gaps.items()
                if t.face.doubt and gap < options.same_doubted_face and 0.5 < width / t.width < 2
            ]  # fmt: skip
            if missed:
                track = min(missed, key=lambda track: gaps[track])
                track.face.restart(frame, mesh)
                track.new, track.gone = track.gone or gaps[track] > options.same_face, False
            elif len(self._tracks) < options.most_people and chance > options.newcomer_chance:
                face = FaceTrack(frame, mesh, finder, options)
                self._tracks.append(
                    _Track(next(self._numbers), face, presence, self.models, options)
                )

    def _begin(self, frame: np.ndarray) -> None:
        whole, *rest = windows = self.models.faces.windows(size_of(frame))
        # Upright faces are looked for most often. Leaning and small ones take turns between.
        self._whole = whole
        self._turns = itertools.cycle([w for each in rest for w in (whole, each)])
        self._tracks, self._size, self.mask = [], size_of(frame), None
        for window in windows:
            self._search(frame, window, presence=1.0)
        self._tracks.sort(key=lambda track: -track.width)

    def _follow_faces(self, frame: np.ndarray) -> None:
        options, following = self._options, [track for track in self._tracks if not track.gone]
        eyes = Wanted.EYES in self.wanted
        turns = min(len(following), options.mesh_turns)
        rests = 1 if Wanted.BODIES in self.wanted else options.mesh_every
        for index, track in enumerate(following):
            pause = turns if track.face.narrowed else max(turns, rests)
            track.face.follow(frame, (self._count - index) % pause == 0, eyes)
            others = (other for other in following[:index] if not other.face.doubt)
            if any(
                math.dist(track.centre, o.centre) < options.same_face / 2 * track.width
                for o in others
            ):
                track.face.doubt, track.face.missed = track.face.doubt + 1, Loss.DOUBLE
        for track in following:
            if track.face.doubt:
                x, y = track.centre / size_of(frame)
                self._search(frame, Window(x, y, NEARBY * track.width / max(frame.shape[:2])))
        if any(track.face.doubt == 1 for track in following):
            self._search(frame, self._whole)
        if (
            all(track.face.doubt for track in self._tracks)
            or self._count % options.search_every == 0
        ):
            self._search(frame, next(self._turns))

    def _search_palms(
        self, frame: np.ndarray, motion: Motion, hands: HandTracks, face: Face, body: Body | None
    ) -> None:
        least, most = self._options.palms_every
        found = hands.search(frame, motion, face, body)
        self._palms_pause = least if found else min(self._palms_pause + least, most)
        self._palms_due = self._count + self._palms_pause

    def _follow_bodies(self, frame: np.ndarray, motion: Motion, cut: bool) -> None:
        bodies = {track: track.body for track in self._tracks if track.body and not track.gone}
        for track, body in bodies.items():
            body.carry(motion, track.face.face(1), track.centre - track.last_centre)
            body.urgency += bool(track.face.doubt)
            track.new |= cut
        due = max(bodies, key=lambda track: bodies[track].urgency, default=None)
        arms, options = Wanted.HANDS in self.wanted, self._options
        pause = options.pose_pause[len(bodies) > 1] if arms else options.torso_pause
        due = due if self._count >= self._posed_at + pause else None
        for track, body in bodies.items():
            face, posed = track.face.face(1), track.new or (track is due and body.urgency >= 1)
            for _ in range(FIRST_POSES if track.new else int(posed)):
                body.measure(frame, motion, face, at_once=track.new)
            self._posed_at = self._count if posed else self._posed_at
            body.ease()
            if track.face.doubt and body.followed and (seen := body.body):
                track.face.shift((seen.joints[NOSE, :2] - track.face.points[30]) / 2)
            if track.hands and arms:
                restless = len(bodies) == 1 and body.urgency >= 1
                track.hands.follow(frame, motion, face, body.body, posed or restless)
                if track.hands.in_range(frame, face):
                    track.hands.watch_face(motion, face, track.centre - track.last_centre)
                if self._count >= self._palms_due and (
                    track.hands.suspected
                    or track.hands.miss_one(frame, motion, face, body.stirring)
                ):
                    self._search_palms(frame, motion, track.hands, face, body.body)
                if track.hands.in_range(frame, face):
                    body.check_arms(
                        [hand is not None for hand in track.hands.hands], motion, len(bodies) == 1
                    )

    def _follow_mask(self, frame: np.ndarray, motion: Motion) -> None:
        assert self.models.bodies
        lost = float((motion.followed < 0.5).mean())
        self._mask_age += bool(motion.flow.any() or lost) + 2 * (lost > UNFOLLOWED)
        if (
            self.mask is None
            or size_of(self.mask) != motion.size
            or self._mask_age >= self._options.mask_every
        ):
            self.mask, self._mask_age = self.models.bodies.mask(frame, motion.size), 0
        else:
            self.mask = warp(self.mask, motion.flow)

    def _is_eclipsed(self, track: _Track) -> bool:
        options = self._options
        if track.face.missed is Loss.DOUBLE:  # Its mesh has slid on to the one before it.
            return True
        for other in self._tracks:
            across, down = (track.centre - other.centre) / other.width
            near = abs(across) < options.eclipse_reach and down > -options.eclipse_reach
            if near and not other.face.doubt and other.width > options.nearer * track.width:
                return track.face.doubt > 1
        return False

    def _judge(self, track: _Track) -> None:
        """A face that is not seen is kept for as long as its body, or a hand before it, is."""
        options, face = self._options, track.face
        patience = (
            options.face_patience if face.missed is Loss.HIDDEN else options.face_patience // 2
        )
        behind_hand = track.hands and track.hands.cover(face.face(1))
        embodied = behind_hand or (track.body and track.body.followed)
        if face.doubt and not track.gone and self._is_eclipsed(track):
            face.missed, patience, embodied = Loss.BEHIND, 0, False
        if face.missed and face.doubt >= patience and not (track.gone or embodied):
            track.gone = True
            log.debug("Person %d is lost: %s.", track.number, face.missed.value)
        frames = options.eclipse_frames if face.missed is Loss.BEHIND else options.fade_frames
        track.presence = min(1.0, track.presence + (-1 if track.gone else 1) / frames)
        track.last_centre, track.new = track.centre, Wanted.BODIES not in self.wanted

    def see(
        self, frame: np.ndarray, motion: Motion | None = None, cut: bool = False
    ) -> list[Person]:
        """All who are in the frame or fading from it. Bodies and hands need the `motion`.

        After a `cut`, people are looked for afresh, unless their faces were followed through it.
        """
        self._count += 1
        if Wanted.FACES not in self.wanted:
            self._tracks, self._size = [], None
        elif size_of(frame) != self._size:
            self._begin(frame)
        else:
            self._follow_faces(frame)
            if cut and self._tracks and all(track.face.doubt for track in self._tracks):
                self._begin(frame)
        self.mask = None if cut or Wanted.MASK not in self.wanted else self.mask
        if motion and self.models.bodies and Wanted.BODIES in self.wanted:
            self._follow_bodies(frame, motion, cut)
        if motion and self.models.bodies and Wanted.MASK in self.wanted:
            self._follow_mask(frame, motion)
        for track in self._tracks:
            self._judge(track)
        self._tracks = [track for track in self._tracks if track.presence > 0]
        return [track.person(self.wanted) for track in self._tracks]
