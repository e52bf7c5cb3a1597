"""Following every keyframe's things on the people and the wall of a frame."""

import functools
import operator
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...media.paintings.pins import BODY, HANDS, HEAD, WALL
from ..options import DEFAULTS
from ..people.options import Wanted
from ..rig.topology import INNER_LIPS, LOWER_LIP, UPPER_LIP
from ..scene import Scene
from .hooks import Anchor, Anchors, PosedThing
from .meshes import ThingMesh
from .wall import WallTrack
from .wearers import Wearer, Wearers

_TORSO = Wanted.FACES | Wanted.BODIES
WANTED = {
    WALL: Wanted.NOTHING,
    BODY: _TORSO,
    HEAD: Wanted.FACES,
    **dict.fromkeys(HANDS, _TORSO | Wanted.HANDS),
}
"""What must be measured to follow each part, from back to front."""
SAME_THING = 0.4
"""Two keyframes' things whose boxes share so much are one, painted twice."""
LOYALTY = 0.1
"""The one that has turned less shows. The other must save so many radians to take its place."""


class _Worn(NamedTuple):
    posed: PosedThing
    keyframe: int
    wearer: Wearer | None


def wanted_for(things: Mapping[int, Anchors]) -> Wanted:
    hooks = [anchor.hook for each in things.values() for anchor in each.anchors]
    needs = (WANTED[hook.pin] for hook in hooks if hook.owner)
    return functools.reduce(operator.or_, needs, Wanted.NOTHING)


def boxes_on_the_wall(things: Mapping[int, Anchors]) -> list[np.ndarray]:
    """Where people would hide something."""
    anchors = (anchor for each in things.values() for anchor in each.anchors)
    return [anchor.box for anchor in anchors if anchor.hook.pin == WALL]


def _open_mouth(wearer: Wearer) -> tuple[np.ndarray, ...]:
    face, lips = wearer.painted.face, [UPPER_LIP, LOWER_LIP]
    now, then = (np.linalg.norm(np.diff(m[lips, :2], axis=0)) for m in (wearer.mesh, face.mesh))
    parted = (now / wearer.head.scale - then) / face.width > DEFAULTS.rig.parted_lips[1]
    return (wearer.mesh[INNER_LIPS, :2],) * bool(parted)


def _same_thing(one: _Worn, other: _Worn) -> bool:
    a, b = one.posed, other.posed
    if one.keyframe == other.keyframe or a.anchor.pinned or b.anchor.pinned:
        return False
    lows, highs = (
        np.array([f(p.vertices[:, :2], axis=0) for p in (a, b)]) for f in (np.min, np.max)
    )
    common = (highs.min(axis=0) - lows.max(axis=0)).clip(0).prod()
    alike = (
        a.anchor.hook.pin == b.anchor.hook.pin and a.anchor.hook.on_face == b.anchor.hook.on_face
    )
    return alike and bool(common > SAME_THING * ((highs - lows).prod(axis=1).sum() - common))


class _Tracks:
    """One keyframe's."""

    def __init__(self, things: Anchors, scene: Scene) -> None:
        self._made_for = id(things.photo), things.cast, scene.grid
        self.wearers = Wearers(things.cast, scene.options.rig)
        self.wall = WallTrack(Scene(things.photo, scene.grid, scene.options))

    def suit(self, things: Anchors, scene: Scene) -> bool:
        return self._made_for == (id(things.photo), things.cast, scene.grid)


class ThingTracker:
    def __init__(self) -> None:
        self._tracks: dict[int, _Tracks] = {}
        self._meshes: dict[Anchor, ThingMesh] = {}
        self._shown: set[Anchor] = set()

    def _tracks_of(self, number: int, things: Anchors, scene: Scene) -> _Tracks:
        known = self._tracks.get(number)
        return known if known and known.suit(things, scene) else _Tracks(things, scene)

    def _on_the_wall(self, number: int, fixed: list[Anchor], scene: Scene) -> Iterator[_Worn]:
        wall = self._tracks[number].wall
        pose = wall.follow(scene)
        for anchor in fixed:
            mesh = self._meshes[anchor]
            hideable = anchor.pinned or not wall.is_as_photographed(scene, anchor.box)
            vertices = mesh.on_the_wall(pose)
            posed = PosedThing(anchor, mesh.uv, mesh.triangles, vertices, hideable=hideable)
            yield _Worn(posed, number, None)

    def _on_people(self, number: int, worn: list[Anchor], scene: Scene) -> Iterator[_Worn]:
        people = scene.crowd.people if scene.crowd else []
        for wearer in self._tracks[number].wearers.follow(scene.small, people):
            for anchor in (each for each in worn if each.hook.owner is wearer.painted):
                mesh = self._meshes[anchor]
                vertices, opacity = mesh.worn_by(wearer)
                gaps = _open_mouth(wearer) if anchor.hook.on_face else ()
                posed = PosedThing(anchor, mesh.uv, mesh.triangles, vertices, opacity, gaps)
                yield _Worn(posed, number, wearer)

    def _once_each(self, worn: list[_Worn]) -> list[_Worn]:
        def cost(each: _Worn) -> tuple[float, int]:
            turn = each.wearer.head.turn if each.wearer else 0
            return turn - LOYALTY * (each.posed.anchor in self._shown), -each.keyframe

        kept: list[_Worn] = []
        for each in sorted(worn, key=cost):
            kept += [each] * (not any(_same_thing(each, other) for other in kept))
        self._shown = {each.posed.anchor for each in kept}
        return kept

    def follow(self, scene: Scene, things: Mapping[int, Anchors]) -> list[PosedThing]:
        """From back to front."""
        things = {number: each for number, each in things.items() if each.anchors}
        self._tracks = {n: self._tracks_of(n, each, scene) for n, each in things.items()}
        anchors = [anchor for each in things.values() for anchor in each.anchors]
        self._meshes = {anchor: self._meshes.get(anchor) or ThingMesh(anchor) for anchor in anchors}
        worn: list[_Worn] = []
        for number, each in things.items():
            if fixed := [anchor for anchor in each.anchors if not anchor.hook.owner]:
                worn += self._on_the_wall(number, fixed, scene)
            if owned := [anchor for anchor in each.anchors if anchor.hook.owner]:
                worn += self._on_people(number, owned, scene)

        def depth(each: _Worn) -> tuple[float, int, bool, bool, int]:
            wearer, anchor = each.wearer, each.posed.anchor
            width = wearer.head.scale * wearer.painted.face.width if wearer else 0
            pin = list(WANTED).index(anchor.hook.pin)
            return width, pin, anchor.pinned, not anchor.hook.on_face, anchors.index(anchor)

        return [each.posed for each in sorted(self._once_each(worn), key=depth)]
