"""What a portraitist sees first: parts, a few planes in each, and where to look closely."""

from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of, within
from ...synthesis.levels import ramp
from ...synthesis.masks import where
from ...synthesis.motion.fields import spread, weighted
from ...tracking.people.person import Face, Person, scaled
from ...tracking.rig.topology import BROWS, EYES, NOSE_TIP, OUTER_LIPS, OVAL
from ...tracking.sitters import figure, skin
from ...tracking.sitters.outline import materials_of
from ..palettes import PALETTES

PIXELS = 1280 * 720
"""It is studied at no larger a size."""
ROOM, HAIR, SKIN, CLOTHES = range(4)
PLANES = {ROOM: (5, 12), HAIR: (3, 5), SKIN: (4, 7), CLOTHES: (4, 9)}
"""How many each part has, from loose to fine."""
SMOOTHING = {ROOM: 2.0, HAIR: 1.3, SKIN: 1.9, CLOTHES: 1.3}
"""In units: smaller shapes are left out."""
CONTRAST = {ROOM: 1.0, HAIR: 1.35, SKIN: 1.25, CLOTHES: 1.2}
LOCAL_COLOUR = 0.45
"""The share of a place's own hue that is kept, against its plane's."""
MODELLING = 0.33
"""The share of its lightness by which a face's two sides differ more than in the photo."""
WARM_SHADE = -0.22, -0.05
"""In a* and b*, for each L* of skin. Its shadows are redder than its lights."""
WARM_SKIN = 1.5, 5.0
"""In a* and b*. A camera's skin looks grey in paint."""
LIGHTS = 24.0
SKIN_WHITE = 93.0
"""In L*: its lights are no further above its mean than the first, and never reach the second."""
LOOSEST = 1.7
"""Marks are so many times larger at the loose end, and as much smaller at the fine one."""
PLAIN = 8e-4
"""The squared slope of log lightness in a unit, at which a form leads a stroke by half."""
CLOSE_CONTRAST = 1.3, 1.35, 1.1
"""In CIELAB, of the features against the skin around."""
GLARE = 22
"""In L*. Nothing in a feature is lighter than that skin by more, such as a lens."""
SAMPLES = 4000


class Subject(NamedTuple):
    photo: np.ndarray
    matte: np.ndarray
    faces: list[Face]

    def resized(self, size: Size) -> "Subject":
        own = size_of(self.photo)
        faces = [scaled(Person(0, face), own, size).face for face in self.faces]
        return Subject(resize(self.photo, size), resize(self.matte, size), faces)


def blur(values: np.ndarray, sigma: float) -> np.ndarray:
    """Its cost hardly grows with its reach."""
    if sigma < 3:
        return cv2.GaussianBlur(values, (0, 0), max(sigma, 0.3))
    side = (round(2 * sigma) | 1,) * 2
    return cv2.blur(cv2.blur(cv2.blur(values, side), side), side)


def blur_within(values: np.ndarray, mask: np.ndarray, sigma: float) -> np.ndarray:
    weight = (mask > 0) + np.float32(1e-4)
    return weighted(blur(weighted(values, weight), sigma), 1 / blur(weight, sigma))


def flow_lines(light: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """The way along its edges as (H, W, 2), and their squared slope."""
    across, down = (cv2.Sobel(light, -1, x, 1 - x, scale=1 / 8) for x in (1, 0))
    x, y = cv2.split(blur(cv2.merge([across**2 - down**2, 2 * across * down]), reach))
    strength, angle = cv2.cartToPolar(x, y)
    return cv2.merge([-np.sin(angle / 2), np.cos(angle / 2)]), strength


def to_lab(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image * np.float32(1 / 255), cv2.COLOR_RGB2LAB)


def to_rgb(lab: np.ndarray) -> np.ndarray:
    return cv2.convertScaleAbs(cv2.cvtColor(lab, cv2.COLOR_LAB2RGB), alpha=255)


def polygon(shape: tuple[int, ...], points: np.ndarray, rim: float = 0) -> np.ndarray:
    mask = np.zeros(shape[:2], np.uint8)
    fixed = [(16 * points[:, :2]).round().astype(np.int32)]
    cv2.fillPoly(mask, fixed, (255,), cv2.LINE_AA, 4)
    return cv2.polylines(mask, fixed, True, (255,), max(1, round(2 * rim)), cv2.LINE_AA, 4)


def _clustered(values: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """(N, 3) colours as labels, and the labels' colours. The same ones always give the same."""
    some = values[:: 1 + len(values) // SAMPLES]
    count = min(count, len(some))
    first = some[:, 0].argsort().argsort() * count // len(some)
    steps = cv2.TERM_CRITERIA_COUNT, 12, 0.0
    start = first.astype(np.int32)[:, None]
    _, _, middles = cv2.kmeans(some, count, start, steps, 1, cv2.KMEANS_USE_INITIAL_LABELS)
    gaps = np.square(middles).sum(axis=1) - 2 * np.einsum("nc,kc->nk", values, middles)
    return gaps.argmin(axis=1), middles


class Study:
    def __init__(self, subject: Subject, size: Size, palette: str, detail: float) -> None:
        """For a canvas of this size. `detail` runs from loose at 0 to fine at 1."""
        self.size = within(size, PIXELS)
        self.photo, self.matte, self.faces = subject.resized(self.size)
        self.shape = self.photo.shape[:2]
        self.detail = detail
        self.palette = palette
        longer = max(self.size)
        width = self.faces[0].width if self.faces else longer / 4
        self.unit = float(np.clip(width, longer / 9, longer / 1.5)) / 100
        """A hundredth of the face's width."""
        self.mark = self.unit * LOOSEST ** (1 - 2 * detail)
        """The same, as loosely as it is painted."""

    def _of_faces(self, outlines: list[list[int]], rim: float) -> np.ndarray:
        mask = np.zeros(self.shape, np.uint8)
        for face in self.faces:
            for outline in outlines:
                mask |= polygon(self.shape, face.mesh[outline], rim * face.width / 100)
        return mask

    @cached_property
    def face(self) -> np.ndarray:
        return self._of_faces([OVAL], 0)

    @cached_property
    def eyes(self) -> np.ndarray:
        """From 0 to 1, with their lids."""
        return blur(self._of_faces(EYES, 3.2) / np.float32(255), 0.9 * self.unit)

    @cached_property
    def features(self) -> np.ndarray:
        """From 0 to 1: eyes, brows, nostrils and lips."""
        mask = self._of_faces([*BROWS, NOSE_TIP, OUTER_LIPS], 1.6) / np.float32(255)
        return np.maximum(blur(mask, 0.9 * self.unit), self.eyes)

    @cached_property
    def parts(self) -> np.ndarray:
        held = (self.matte > 127) | (self.face > 127)
        if not self.faces:
            return held * np.uint8(CLOTHES)
        small = resize(self.photo, within(self.size, 480 * 360))
        zoom = small.shape[1] / self.size[0]
        points = [zoom * face.points for face in self.faces]
        shares = materials_of(small, resize(self.matte, size_of(small)) / np.float32(255), points)
        kinds = cv2.resize(blur(shares, zoom * self.unit), self.size).argmax(axis=2)
        names = np.zeros(3, np.uint8)
        names[[figure.HAIR, figure.SKIN, figure.CLOTHES]] = HAIR, SKIN, CLOTHES
        return np.where(self.features > 0.3, np.uint8(SKIN), names[kinds] * held)

    @cached_property
    def person(self) -> np.ndarray:
        return where(self.parts != ROOM)

    def with_own_skin(self, lab: np.ndarray) -> np.ndarray:
        """With each face as light as it is in the photo. Black and white stay as they are."""
        for face in self.faces:
            ours, theirs = (
                float(skin.colour_of(face, each, self.size)[0]) for each in (lab, self._photo_lab)
            )
            curve = np.interp(lab[..., 0], (0, np.clip(ours, 5, 95), 100), (0, theirs, 100))
            near = polygon(self.shape, face.mesh[OVAL], 0.6 * face.width) & self.person
            near = self.person if len(self.faces) == 1 else near
            lab[..., 0] += blur(near / np.float32(255), self.unit) * (curve - lab[..., 0])
        return lab

    @cached_property
    def _photo_lab(self) -> np.ndarray:
        return to_lab(self.photo)

    @cached_property
    def colours(self) -> np.ndarray:
        """CIELAB, in the palette, with no noise."""
        calm = cv2.bilateralFilter(self.photo, 7, 22, 3)
        return self.with_own_skin(to_lab(PALETTES[self.palette](calm)))

    def _modelling(self) -> np.ndarray:
        """From -1 to 1: a light on the face mesh, from above and from the photo's lit side."""
        total = np.zeros(self.shape, np.float32)
        for face in self.faces:
            mask = polygon(self.shape, face.mesh[OVAL])
            x, y = face.mesh[:, :2].round().astype(int).clip(0, np.subtract(self.size, 1)).T
            depths = np.zeros(self.shape, np.float32)
            known = np.zeros_like(depths)
            depths[y, x], known[y, x] = face.mesh[:, 2], 1
            reach = 0.022 * face.width
            weight = blur(known, reach)
            depth = spread(blur(depths, reach) / (weight + 1e-7), ramp(weight, 0, 1e-3))
            down, across = np.gradient(blur(depth, reach))
            tones = self.colours[y, x, 0]
            right = x > face.centre[0]
            side = 1 if (tones - tones.mean()) @ right > 0 else -1
            light = (0.75 * side * across - 0.5 * down + 0.5) / np.sqrt(1 + across**2 + down**2)
            light -= cv2.mean(light, mask)[0]
            total += blur(mask / np.float32(255), 2 * reach) * light
        return total

    def _planes_of(self, part: int, lab: np.ndarray, out: np.ndarray, labels: np.ndarray) -> None:
        mask = self.parts == part
        left, top, width, height = cv2.boundingRect(mask.view(np.uint8))
        there = np.s_[top : top + height, left : left + width]
        mask = mask[there]
        reach = SMOOTHING[part] * self.mark
        plain = mask & (self.features[there] < 0.5) if part == SKIN else mask
        side = min(2 * round(1.2 * reach) + 1, 63)
        flat = to_lab(cv2.medianBlur(to_rgb(lab[there]), side))
        flat = blur_within(flat, plain, 0.5 * reach)
        count = round(np.interp(self.detail, (0, 1), PLANES[part]))
        found, middles = _clustered(flat[mask], count)
        mean = flat[mask].mean(axis=0)
        colours = middles[found]
        colours[:, 0] = mean[0] + CONTRAST[part] * (colours[:, 0] - mean[0])
        if part == SKIN:
            above = (colours[:, 0] - mean[0]).clip(0)
            room = max(1.0, min(LIGHTS, SKIN_WHITE - mean[0]))
            colours[:, 0] += room * np.tanh(above / room) - above
            colours[:, 1:] += (mean[1:] - colours[:, 1:]) / 2 + np.array(WARM_SKIN, np.float32)
        own = blur_within(flat, mask, 3 * reach)[mask]
        colours[:, 1:] += LOCAL_COLOUR * (own - colours)[:, 1:]
        if part == SKIN:
            colours[:, 1:] += (colours[:, :1] - mean[0]) * np.array(WARM_SHADE, np.float32)
        out[there][mask] = colours
        labels[there][mask] = 16 * part + found

    @cached_property
    def _planes(self) -> tuple[np.ndarray, np.ndarray]:
        lab = self.colours.copy()
        lab[..., 0] *= 1 + MODELLING * self._modelling()
        out, labels = lab.copy(), np.zeros(self.shape, np.uint8)
        for part in np.unique(self.parts).tolist():
            self._planes_of(part, lab, out, labels)
        out[..., 0] = out[..., 0].clip(3, 99)
        return self.with_own_skin(out), labels

    @property
    def planes(self) -> np.ndarray:
        """CIELAB."""
        return self._planes[0]

    @property
    def labels(self) -> np.ndarray:
        return self._planes[1]

    @cached_property
    def close(self) -> np.ndarray:
        """CIELAB: the planes, with the features as they are seen from close by."""
        colours = self.colours
        around = blur_within(colours, self.features < 0.5, 3 * self.unit)
        detail = blur(colours, 0.3 * self.unit) - around
        detail[..., 0] += 0.8 * (blur(colours, 0.3 * self.unit) - blur(colours, self.unit))[..., 0]
        detail *= np.array(CLOSE_CONTRAST, np.float32)
        detail[..., 0] = np.minimum(detail[..., 0], GLARE * np.tanh(detail[..., 0].clip(0) / GLARE))
        detail[..., 1:] = np.maximum(detail[..., 1:], -np.abs(self.planes[..., 1:]))
        lab = self.planes + weighted(detail, self.features)
        lab[..., 0] = lab[..., 0].clip(2, 100)
        return lab

    @cached_property
    def along(self) -> np.ndarray:
        """(H, W, 2): the way that hair and folds run. It is short where there is none."""
        light = blur(np.log(self.colours[..., 0] + 12), 0.4 * self.unit)
        way, strength = flow_lines(light * np.float32(self.unit), 3 * self.unit)
        return weighted(way, strength / (strength + np.float32(PLAIN)))
