"""Where a thing's mesh lies in a frame. Lengths are in small pixels, or in widths of the face."""

import cv2
import numpy as np

from ...media.paintings.pins import BODY, HANDS
from ...synthesis.levels import ramp
from ...synthesis.motion.fields import beyond
from ..people.landmarks import moved
from ..rig.topology import EARS, RIGID
from .hooks import Anchor
from .wearers import Hand, Wearer, hand_of

SPACING, MOST_ACROSS = 0.06, 24
"""Between the vertices of a thing that bends with the face."""
NEAREST = 6
"""Each of those goes with so many points of the face's mesh."""
AT_HOME = 0.012, 0.035
"""As a thing comes this near to where it was painted, it falls exactly into place."""
SLACK = 0.008
"""A thing that keeps its shape ignores any smaller move. It would magnify the face's tremor."""
PIVOT_FORWARD = 0.8
"""A hat turns about a point this far from between the ears towards the brow."""
UP = -1j


def _lattice(box: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(N, 2) vertices and (F, 3) triangles."""
    points = np.dstack(np.meshgrid(*map(np.linspace, box[0], box[1], counts + 1))).reshape(-1, 2)
    across = counts[0] + 1
    first = np.arange(len(points)).reshape(-1, across)[:-1, :-1].reshape(-1, 1, 1)
    return points, (first + np.array([[0, 1, across + 1], [0, across + 1, across]])).reshape(-1, 3)


def _about(points: np.ndarray, pivot: complex, to: complex, turn: complex) -> np.ndarray:
    turned = (points[:, 0] + 1j * points[:, 1] - pivot) * turn + to
    return np.column_stack([turned.real, turned.imag])


def _turn_of(pose: np.ndarray) -> complex:
    return complex(pose[0, 0] + pose[1, 1], pose[1, 0] - pose[0, 1]) / 2


class ThingMesh:
    def __init__(self, anchor: Anchor) -> None:
        self._hook = hook = anchor.hook
        self._last: dict[int | None, np.ndarray] = {}
        """By the number of each wearer."""
        counts, owner = np.ones(2, int), hook.owner
        if owner and hook.on_face:
            counts = np.ceil(np.ptp(anchor.box, axis=0) / (SPACING * owner.face.width))
        self.uv, self.triangles = _lattice(anchor.box, counts.clip(1, MOST_ACROSS).astype(int))
        if owner and hook.on_face:
            mesh = owner.face.mesh
            apart = sum(np.subtract.outer(self.uv[:, n], mesh[:, n]) ** 2 for n in (0, 1))
            self._near = np.argpartition(apart, NEAREST, axis=1)[:, :NEAREST]
            shares = 1 / (
                np.take_along_axis(apart, self._near, 1) + (SPACING * owner.face.width / 3) ** 2
            )
            self._shares = (shares / shares.sum(axis=1, keepdims=True))[..., None]
            self._solid = np.column_stack([self.uv, self._mean_of(mesh)[:, 2]])

    def _mean_of(self, values: np.ndarray) -> np.ndarray:
        return (values[self._near] * self._shares).sum(axis=1)

    def _on_head(self, wearer: Wearer) -> np.ndarray:
        """Its pivot lies within the skull, so that it turns with the head and not with the nose."""
        mesh, pivot = wearer.painted.face.mesh, self._hook.pivot
        ears = mesh[EARS, 2].mean()
        x, y, _ = wearer.head(
            np.array([*pivot, ears + PIVOT_FORWARD * (mesh[RIGID, 2].mean() - ears)])
        )
        return _about(self.uv, complex(*pivot), complex(x, y), _turn_of(wearer.head.flat))

    def _on_body(self, wearer: Wearer) -> np.ndarray:
        pivot, turn = self._hook.pivot, _turn_of(wearer.torso)
        to = complex(*moved(np.array(pivot), wearer.torso))
        return _about(self.uv, complex(*pivot), to, turn * wearer.head.scale / abs(turn))

    def _in_hand(self, wearer: Wearer, hand: Hand) -> np.ndarray:
        """One that was painted with no hand in view is held upright, by its foot."""
        painted, side = wearer.painted, HANDS.index(self._hook.pin)
        size = painted.photo.shape[1], len(painted.photo)
        held = hand_of(side, painted.body, painted.hands[side], size)
        held = held or Hand(complex(*self._hook.pivot), UP)
        turn = wearer.head.scale * hand.direction / held.direction
        return _about(self.uv, held.palm, hand.palm, turn)

    def _steadied(self, flat: np.ndarray, wearer: Wearer) -> np.ndarray:
        last, width = self._last.get(wearer.number), wearer.head.scale * wearer.painted.face.width
        flat = flat if last is None else last + beyond(flat - last, SLACK * width)
        self._last = dict([*self._last.items(), (wearer.number, flat)][-8:])
        return flat

    def worn_by(self, wearer: Wearer) -> tuple[np.ndarray, float]:
        """(N, 3) vertices, and its opacity."""
        hook, opacity, depths = self._hook, wearer.presence, np.zeros(len(self.uv))
        hand = wearer.hands[HANDS.index(hook.pin)] if hook.pin in HANDS else None
        if hook.on_face:
            expression = wearer.mesh - wearer.head(wearer.painted.face.mesh)
            solid = wearer.head(self._solid) + self._mean_of(expression)
            flat, depths = solid[:, :2], solid[:, 2]
        elif hand:
            flat, opacity = self._in_hand(wearer, hand), opacity * hand.presence
        else:
            flat = self._on_body(wearer) if hook.pin in (BODY, *HANDS) else self._on_head(wearer)
        shifts = (flat if hook.on_face else self._steadied(flat, wearer)) - self.uv
        away = cv2.norm(shifts) / len(shifts) ** 0.5 / wearer.painted.face.width
        flat = self.uv + ramp(np.array([away]), *AT_HOME) * shifts
        return np.column_stack([flat, depths]), opacity

    def on_the_wall(self, pose: np.ndarray) -> np.ndarray:
        return np.column_stack([moved(self.uv, pose), np.zeros(len(self.uv))])
