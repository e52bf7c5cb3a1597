"""Hanging every keyframe's things on the people and the wall of a frame."""

import functools
import operator
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.pins import BODY, HEAD, LEFT_HAND, PINS, RIGHT_HAND, WALL
from ...media.pictures.images import Size
from ...synthesis.motion.flow import remap
from ...tracking.anchors.wall import MASK_ERROR, WallTrack
from ...tracking.anchors.wearers import Wearer, Wearers
from ...tracking.options import DEFAULTS
from ...tracking.people.options import Wanted
from ...tracking.rig.topology import INNER_LIPS, LOWER_LIP, UPPER_LIP
from ...tracking.scene import Scene
from .drawing import Posed, drawn
from .posing import ThingMesh
from .splitting import Split
from .thing import Sprite, Thing

_TORSO = Wanted.FACES | Wanted.BODIES
WANTED = {
    WALL: Wanted.MASK, HEAD: Wanted.FACES, BODY: _TORSO,
    LEFT_HAND: _TORSO | Wanted.HANDS, RIGHT_HAND: _TORSO | Wanted.HANDS,
}  # fmt: skip
SAME_THING, LOYALTY = 0.4, 0.1
"""Two keyframes' things whose boxes share so much are one, painted twice. The one that has turned
less shows, and the other must save so many radians to take its place."""


class _Worn(NamedTuple):
    posed: Posed
    keyframe: int
    wearer: Wearer | None


def wanted_for(splits: Mapping[int, Split]) -> Wanted:
    hooks = [thing.hook for split in splits.values() for thing in split.things]
    needs = (WANTED[hook.pin] for hook in hooks if hook.owner or hook.pin == WALL)
    return functools.reduce(operator.or_, needs, Wanted.NOTHING)


def _open_mouth(wearer: Wearer) -> tuple[np.ndarray, ...]:
    face, lips = wearer.painted.face, [UPPER_LIP, LOWER_LIP]
    now, then = (np.linalg.norm(np.diff(m[lips, :2], axis=0)) for m in (wearer.mesh, face.mesh))
    parted = (now / wearer.head.scale - then) / face.width > DEFAULTS.rig.parted_lips[1]
    return (wearer.mesh[INNER_LIPS, :2],) * bool(parted)


def _same_thing(one: _Worn, other: _Worn) -> bool:
    a, b = one.posed, other.posed
    if one.keyframe == other.keyframe or a.thing.pinned or b.thing.pinned:
        return False
    lows, highs = (
        np.array([f(p.vertices[:, :2], axis=0) for p in (a, b)]) for f in (np.min, np.max)
    )
    common = (highs.min(axis=0) - lows.max(axis=0)).clip(0).prod()
    alike = a.thing.hook.pin == b.thing.hook.pin and a.thing.hook.on_face == b.thing.hook.on_face
    return alike and bool(common > SAME_THING * ((highs - lows).prod(axis=1).sum() - common))


class _Anchors:
    """One keyframe's."""

    def __init__(self, split: Split, scene: Scene) -> None:
        self.frame, self.cast, self.grid = split.key.frame, split.cast, scene.grid
        self.wearers = Wearers(split.cast, scene.options.rig)
        self.wall = WallTrack(Scene(split.key.frame, scene.grid, scene.options))


class Dresser:
    def __init__(self) -> None:
        self._anchors: dict[int, _Anchors] = {}
        self._meshes: dict[Thing, ThingMesh] = {}
        self._shown: set[Thing] = set()

    def _anchors_of(self, number: int, split: Split, scene: Scene) -> _Anchors:
        known = self._anchors.get(number)
        same = known and known.frame is split.key.frame and known.cast is split.cast
        return known if known and same and known.grid == scene.grid else _Anchors(split, scene)

    def _hung(self, number: int, things: list[Thing], scene: Scene) -> Iterator[_Worn]:
        anchors, crowd = self._anchors[number], scene.truest_crowd
        if fixed := [thing for thing in things if not thing.hook.owner]:
            near = np.zeros(scene.shape, np.uint8)
            for thing in fixed:
                low, high = (thing.box / 2 + [[-MASK_ERROR], [MASK_ERROR]]).astype(int).tolist()
                cv2.rectangle(near, low, high, (255,), cv2.FILLED)
            wall = anchors.wall.follow(scene, crowd.mask if crowd else None, near)
            for thing in fixed:
                mesh, hidden = self._meshes[thing], wall.hidden if thing.hook.pin == WALL else None
                yield _Worn(
                    Posed(thing, mesh, mesh.on_the_wall(wall.pose), 1, hidden), number, None
                )
        if len(fixed) < len(things):
            for wearer in anchors.wearers.follow(scene.small, crowd.people if crowd else []):
                for thing in (each for each in things if each.hook.owner is wearer.painted):
                    mesh = self._meshes[thing]
                    gaps = _open_mouth(wearer) if thing.hook.on_face else ()
                    yield _Worn(
                        Posed(thing, mesh, *mesh.worn_by(wearer), None, gaps), number, wearer
                    )

    def _once_each(self, worn: list[_Worn]) -> list[_Worn]:
        def cost(each: _Worn) -> tuple[float, int]:
            turn = each.wearer.head.turn if each.wearer else 0
            return turn - LOYALTY * (each.posed.thing in self._shown), -each.keyframe

        kept: list[_Worn] = []
        for each in sorted(worn, key=cost):
            kept += [each] * (not any(_same_thing(each, other) for other in kept))
        self._shown = {each.posed.thing for each in kept}
        return kept

    def dress(
        self, scene: Scene, splits: Mapping[int, Split], size: Size,
        wobble: np.ndarray | None = None,
    ) -> list[Sprite]:  # fmt: skip
        """From back to front, for a picture of this size."""
        splits = {number: split for number, split in splits.items() if split.things}
        self._anchors = {n: self._anchors_of(n, split, scene) for n, split in splits.items()}
        things = [thing for split in splits.values() for thing in split.things]
        self._meshes = {thing: self._meshes.get(thing) or ThingMesh(thing) for thing in things}

        def depth(each: _Worn) -> tuple[float, int, bool, bool, int]:
            wearer, thing = each.wearer, each.posed.thing
            width = wearer.head.scale * wearer.painted.face.width if wearer else 0
            return (
                width,
                PINS.index(thing.hook.pin),
                thing.pinned,
                not thing.hook.on_face,
                things.index(thing),
            )

        worn = [each for n, split in splits.items() for each in self._hung(n, split.things, scene)]
        posed = [each.posed for each in sorted(self._once_each(worn), key=depth)]
        for each in posed if wobble is not None else ():
            assert wobble is not None
            cells = (each.vertices[None, :, :2] / 2).astype(np.float32)
            each.vertices[:, :2] += 2 * remap(wobble, cells)[0]
        return [*filter(None, (drawn(each, size) for each in posed))]
