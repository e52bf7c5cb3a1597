"""Telling whether the frame shows a painting's own room and its own sitter."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import cv2
import numpy as np

from ....analysis.analyst import Assets, PaintingAssets
from ....analysis.setting import Setting
from ....media.pictures.images import size_of
from ....synthesis.masks import grown, square
from ....synthesis.motion.flow import grey
from ....tracking.people.service import Crowd
from ....tracking.rig.casting import appearance, unlikeness
from ....tracking.scene import Scene
from ....tracking.scenes import Scenes
from ....tracking.sitters.skin import colour_of
from ...style import Style

SAME_LEVELS = 22
TEXTURED_LEVELS = 25
PLAIN_WEIGHT = 0.1
"""A plain wall is like any other, so it has only this share of a textured one's say."""
WHITE_BALANCE = 1.15
"""The most by which a room's light changes one colour against the others."""
SAME_ROOM = 0.55, 0.4
"""The share of a room that must be within those levels of the photo's, to be it and to stay it."""
SOMEONE = 64
"""Of a mask of people."""
ROOM_EVERY = 8
"""Tracked frames between looks at that."""
STRANGER = 0.9, 0.7
"""The unlikeness from which someone is a stranger, and down to which they stay one."""
OTHER_SKIN = 0.25, 0.18
"""The same for the log of their skin's gain. A line drawing's network would hatch it as hair."""
TRUSTED = 0.5
"""With less trust on the face, a painting is free."""
WORN_BELOW = 0.25
THEMSELVES_ABOVE = 0.75
"""Of Faithfulness. Between the two, a free painting is worn only in its own project."""


class Sitting(Enum):
    OWN = auto()
    """The keyframes are followed, as far as they fit."""
    WORN = auto()
    """A guest wears the painted person."""
    GUEST = auto()
    """A guest is painted as themselves."""
    UNKNOWN = auto()
    """A style from elsewhere has not been looked at yet."""


class Visit(NamedTuple):
    sitting: Sitting
    with_things: bool = True
    wants_faces: bool = False
    lead: PaintingAssets | None = None
    """The keyframe that lends a guest its paint."""
    setting: Setting | None = None
    """With none, all of the frame is painted like a guest."""
    settled: bool = True


def is_free(own: PaintingAssets) -> bool:
    """Whether the network cannot stand in for the painter on the sitter's face."""
    assert own.verdict
    trust, cast = own.verdict.earned, own.analysis.cast
    return cv2.mean(trust.network, cast[0].face_cells if cast else None)[0] < TRUSTED


def _leading(assets: Assets) -> PaintingAssets | None:
    """The fullest of those with people, and then the first."""

    def merit(number: int) -> tuple[bool, float, int]:
        own = assets.paintings[number]
        return bool(own.analysis.cast), round(own.painting.key.painted_share, 1), -number

    return assets.paintings[max(assets.paintings, key=merit)] if assets.paintings else None


def _share_seen(scene: Scene, setting: Setting, people: np.ndarray | None = None) -> float:
    room = setting.room if people is None else setting.room & (grown(people, 3) < SOMEONE)
    if not room.any():
        return 0.0
    edges = (
        cv2.morphologyEx(each, cv2.MORPH_GRADIENT, square(5))
        for each in (scene.grey, grey(setting.photo))
    )
    weights = (np.maximum(*edges) > TEXTURED_LEVELS)[room][::5] + PLAIN_WEIGHT
    ours, theirs = (each[room][::5] + np.float32(4) for each in (scene.coarse, setting.photo))
    gains = np.median(theirs / ours, axis=0)
    gains = gains.clip(gains.mean() / WHITE_BALANCE, gains.mean() * WHITE_BALANCE)
    gaps = np.abs(ours * gains - theirs).max(axis=1)
    return float(np.average(gaps < SAME_LEVELS, weights=weights))


class Reception:
    """For one style."""

    def __init__(self, scenes: Scenes) -> None:
        self._scenes = scenes
        self._at_home = True
        self._stranger: bool | None = None
        """None until someone has been seen, since the last cut or change of room."""
        self._other_skin = False
        self._count = 0

    def _look_at_room(self, scene: Scene, settings: Sequence[Setting]) -> None:
        self._count = 0 if scene.cut else self._count
        if self._count % ROOM_EVERY == 0:
            least = SAME_ROOM[self._at_home and bool(self._count)]
            at_home = any(_share_seen(scene, each) > least for each in settings)
            if self._at_home and not at_home:  # In a plain room, the sitter may only have moved.
                people = self._scenes.glance_at_people(scene)
                at_home = any(_share_seen(scene, each, people) > least for each in settings)
            if scene.cut or at_home != self._at_home:
                self._stranger = None
            self._at_home = at_home
        self._count += 1

    def _look_at_people(
        self, scene: Scene, crowd: Crowd | None, settings: Sequence[Setting], again: bool
    ) -> None:
        people = crowd.people if crowd and not scene.cut else []
        faces = [person.face for person in people if not person.face.missed]
        if not faces or not (self._stranger is None or again):
            return
        looks = [appearance(scene.small, face) for face in faces]
        painted = [each for setting in settings for each in setting.cast]
        least = min(unlikeness(look, each.appearance) for look in looks for each in painted)
        self._stranger = least > STRANGER[bool(self._stranger)]
        skin = colour_of(faces[0], scene.small, size_of(scene.small)) + 4
        gain = min(np.abs(np.log((each.skin + 4) / skin)).max() for each in settings)
        self._other_skin = bool(gain > OTHER_SKIN[self._other_skin])

    def visit(self, scene: Scene, assets: Assets, style: Style, foreign: bool) -> Visit:
        """A `foreign` style was painted with another camera."""
        unknown = Visit(Sitting.UNKNOWN if foreign and assets.paintings else Sitting.OWN)
        lead = _leading(assets)
        if not (lead and lead.verdict and lead.analysis.cast is not None):
            return unknown
        drawn = lead.verdict.trust.trial.drawn == 1
        if not (foreign or (lead.painting.key.finished and (drawn or style.origin == "project"))):
            return Visit(Sitting.OWN)
        if not (lead.analysis.cast and style.peopled):
            return Visit(Sitting.GUEST, style.pins_travel, False, lead) if foreign else unknown
        judged = ((each.analysis, each.verdict) for each in assets.paintings.values())
        settings = [*filter(None, (each.setting(verdict) for each, verdict in judged if verdict))]
        if not (setting := lead.analysis.setting(lead.verdict)):
            return unknown
        if not foreign and any(each.analysis.cast == [] for each in assets.paintings.values()):
            return Visit(Sitting.OWN)  # Other rooms were painted too.
        crowd = self._scenes.newest_crowd
        self._look_at_room(scene, settings)
        faithfulness = style.controls.faithfulness
        free = is_free(lead)
        revealing = free and faithfulness > THEMSELVES_ABOVE
        watchful = foreign or drawn or revealing
        self._look_at_people(scene, crowd, settings, watchful and self._count % ROOM_EVERY == 0)
        away = not self._at_home
        roams = away and style.origin != "footage"
        if foreign:
            guest = away or self._stranger
        elif free:
            guest = revealing and self._stranger
        else:
            guest = (roams and self._stranger) or (
                drawn and (self._other_skin or (away and setting.bare))
            )
        sitting = Sitting.WORN if faithfulness < WORN_BELOW else Sitting.GUEST
        travels = roams and (foreign or self._stranger)
        wants_faces = watchful or (roams and self._stranger is None)
        return Visit(
            sitting if guest else Sitting.OWN, style.pins_travel or not travels, wants_faces, lead,
            setting, crowd is not None or not wants_faces,
        )  # fmt: skip
