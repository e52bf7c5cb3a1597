"""How far the network has earned its say, place by place in a keyframe.

It is tried on a view that it never learnt from: the photo upside down, with no Gaussians. A rule
of the painter's, such as a palette or a pen line on every edge, survives that. A memory does not.
"""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.levels import ramp
from ...synthesis.masks import closed, disc, regions_touching, where
from ...synthesis.motion.comparing import difference
from ...synthesis.motion.fields import weighted
from ...synthesis.motion.flow import grey
from ..cutouts.layer_textures import Guide
from .painter import Trial

BROAD, DETAIL = 0.8, 17
"""In cells: a blur that leaves brush marks out, and the side of all that counts as detail."""
NEAR, WIDE = 0.05, 0.2
"""Two neighbourhoods, in the picture's mean side."""
WORST_ERROR = 55.0
"""Levels. No place counts as further out, so a hat costs its wearer little trust."""
TRUSTED_ERROR = 30.0, 23.0
"""Over these levels, a wide neighbourhood earns trust. Real painters who follow their photo are
at about 20, and portraits of somebody else at over 35."""
DRAWN_ERROR = 0.15
"""A line drawing may err by this share more, since black lies beside white all over it."""
TRUSTED_DETAIL, PLAIN_DETAIL = (0.2, 0.1), 12.0
"""So does a near one in which only this share of the detail is wrong, if it has more than so many
squared levels of that. Thus a true face is trusted on any background."""
INVENTED_LEVELS, INVENTED_TIMES, PLAINLY = 12.0, 3.5, 1.5
"""Paint is invented if it strays by so many levels and so many times the usual error, and is joined
to some that strays by the third times that."""
SCRAPS = 0.25
"""Cells for each squared level of that error. A painter who strays from the print leaves scraps of
such a size, which are no things."""
NEAT = 5.0
"""Levels. So much error is only the brush's marks, which leave none if the photo is not bent."""
WORTH_BENDING = 0.8
"""The photo counts as bent only if that leaves under this share of the error at its edges. Else the
bend has merely drawn a shadow on to a clown's nose."""
BOLD_LINES, LINES_BY_TABLE = 0.15, 1.0
"""The share of the contrast nearby that is forgiven. A table cannot know of outlines at all."""
KIND_TONES = 32
KIND_CONTRASTS = 10, 25, 60
"""Levels by which places are sorted into kinds, such as dark hair or a faint edge."""
OWN_MARKS = 0.8
"""Paint may stray by so many times the depth of the marks that its kind of place usually gets."""
LINED = 10.0
STRAY = 5
TRACED = 0.7
BOLDEST_TRACING = 1.4
"""A painter draws lines at a kind of place if that comes to so many levels. Paint traces the photo
if so much of it lies within so many cells of such places, and is thin, or is made of marks and
strays no more than so many times the deepest of the usual ones. A flat colouring is neither."""
BLOT = 95
DARKER_THAN_NEARBY = 45
SMALLEST_BLOT = 10
"""Solid paint traces nothing if it is so many levels darker than the network's picture, and so many
darker than all of that nearby, in so many cells. Thus a moustache is no pair of lips."""
FAINT = 0.02
"""Less trust than this, or less fresh paint, is none."""
TRUSTED = 0.5
"""With this much trust all over, all that a finished painting holds are things added to it."""
BY_HUE = np.array([[0.9, -0.9, 0, 0, 128], [0, -0.9, 0.9, 0, 128], [0.9, 0, -0.9, 0, 128], [0] * 5])
"""A red nose differs from an orange face in hue more than in any one channel."""


@dataclass(frozen=True, eq=False)
class Trust:
    trial: Trial
    paint: np.ndarray
    """RGBA at the small size: what it was measured on."""
    network: np.ndarray
    """From 0 to 1 for each cell: how well the network paints what is new around here."""
    held: np.ndarray
    """Likewise: paint that only carrying can keep, such as a hat, another face, or bare paper."""
    looseness: float
    """The usual error, in levels. A change in the scene that is smaller is not worth painting."""

    @property
    def invented(self) -> np.ndarray:
        """Above 0 for what is held although the paint around it is trusted."""
        return self.held + self.network - 1

    @cached_property
    def most_invented(self) -> float:
        return float(self.invented.max())

    @cached_property
    def has_any(self) -> bool:
        return bool(self.network.max() > FAINT)

    @cached_property
    def faithful(self) -> bool:
        return bool(self.network.min() > TRUSTED)

    @cached_property
    def explained(self) -> Guide:
        """What the network makes of the photo, with `held` for alpha."""
        picture = self.trial.explained
        held, behind = (
            cv2.resize(cv2.convertScaleAbs(each, alpha=255), size_of(picture))
            for each in (self.held, 1 - self.network)
        )
        return Guide(cv2.insertChannel(held, picture.copy(), 3), behind)

    @cached_property
    def unforeseen(self) -> np.ndarray:
        """Small: the levels by which the paint around each place differs from the network's."""
        foreseen = shrink(self.trial.foreseen, size_of(self.paint))
        return cv2.blur(cv2.absdiff(grey(self.paint), grey(foreseen)), (5, 5))

    @cached_property
    def gaussians(self) -> np.ndarray:
        """The keyframe's, with `network` for alpha."""
        return np.dstack([self.trial.gaussians, cv2.convertScaleAbs(self.network, alpha=255)])

    @cached_property
    def added(self) -> np.ndarray:
        """A small mask of what is `invented`, cut where it strays half as far as any close by."""
        explained = self.trial.explained
        gaps = cv2.blur(
            np.maximum.reduce(cv2.split(cv2.absdiff(self.paint, explained))[:3]), (2, 2)
        )
        plain = (gaps > cv2.dilate(gaps, disc(3)) // 2) & (gaps > 2 * INVENTED_LEVELS)
        near = cv2.resize(self.invented, size_of(gaps)) > 0.3
        return closed(where(near & plain), 2)


def _around(values: np.ndarray, share: float) -> np.ndarray:
    """A cheap Gaussian sum, over a share of the picture's mean side."""
    side = 2 * round(share * np.sqrt(values.size)) + 1
    for _ in range(3):
        values = cv2.blur(values, (side, side), borderType=cv2.BORDER_CONSTANT)
    return values


def _power(colours: np.ndarray) -> np.ndarray:
    return cv2.transform(colours * colours, np.full((1, 3), 1 / 3))


def _contrast(picture: np.ndarray) -> np.ndarray:
    return cv2.morphologyEx(grey(picture), cv2.MORPH_GRADIENT, disc(2))


def _mark_depth(paint: np.ndarray) -> np.ndarray:
    """Levels: the contrast of whatever is thin, whether it is dark or light."""
    tones = grey(paint)
    filled, erased = (
        cv2.morphologyEx(tones, m, disc(2)) for m in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN)
    )
    return cv2.dilate(filled - erased, disc(1))


def _usual_marks(depth: np.ndarray, painted: np.ndarray, trial: Trial) -> np.ndarray:
    """Levels. Hatched hair and drawn outlines stray far from their average, and are no things."""
    edges = np.digitize(_contrast(trial.photo), KIND_CONTRASTS)
    kinds = 256 * edges + grey(trial.by_table) // KIND_TONES
    totals = np.bincount(kinds.ravel(), (depth * painted).ravel())
    return (totals / (np.bincount(kinds.ravel(), painted.ravel()) + 1)).astype(np.float32)[kinds]


def _untraced(invented: np.ndarray, tracing: np.ndarray) -> np.ndarray:
    labels = np.asarray(cv2.connectedComponents(where(invented))[1], np.intp)
    traced = np.bincount(labels.ravel(), tracing.ravel())
    return invented * (traced < TRACED * np.bincount(labels.ravel()))[labels]


def _blots(paint: np.ndarray, explained: np.ndarray) -> np.ndarray:
    tones, foreseen = grey(paint), grey(explained)
    solid = cv2.morphologyEx(tones, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    unmatched = cv2.subtract(cv2.erode(foreseen, disc(STRAY)), solid) > DARKER_THAN_NEARBY
    darker = where(cv2.subtract(foreseen, tones) > BLOT)
    return regions_touching(darker, where(unmatched), SMALLEST_BLOT) > 0


def _strays(
    paint: np.ndarray, explained: np.ndarray, lines: float, marks: np.ndarray
) -> np.ndarray:
    """Levels from anything that the other has close by."""
    contrast = _contrast(explained)
    tones = difference(paint, explained) - np.maximum(np.float32(lines) * contrast, marks)
    hues = difference(*(cv2.transform(each, BY_HUE) for each in (paint, explained)))
    return np.maximum(tones, hues - np.float32(BOLD_LINES) * contrast)


def _invented(paint: np.ndarray, painted: np.ndarray, trial: Trial, usual: float) -> np.ndarray:
    lines = BOLD_LINES if trial.by_network else LINES_BY_TABLE
    # Paint that was undone strays from what the network remembers, and not from the probe.
    remembered = shrink(trial.explained, size_of(paint))
    depth = _mark_depth(paint)
    marks = OWN_MARKS * (_usual_marks(depth, painted, trial) - np.float32(2 * usual))
    strays = np.maximum(*(_strays(paint, each, lines, marks) for each in (trial.probe, remembered)))
    foreseen = shrink(trial.foreseen, size_of(paint))
    edges = where(_contrast(remembered) > KIND_CONTRASTS[1]) & where(painted)
    errors = [cv2.norm(paint, each, cv2.NORM_L1, edges) for each in (foreseen, remembered)]
    bent = trial.bend is not None and errors[0] < WORTH_BENDING * errors[1]
    if bent:  # An arm that was painted beside its print is no invention.
        strays = np.minimum(strays, _strays(paint, foreseen, lines, marks))
    least = INVENTED_LEVELS + INVENTED_TIMES * usual
    invented = cv2.morphologyEx(ramp(strays, least, 1.2 * least), cv2.MORPH_CLOSE, disc(2))
    plain = where(cv2.blur(strays, (2, 2)) > PLAINLY * least)
    loose = bent or (trial.bend is not None and usual > NEAT)
    scraps = 1 + loose * SCRAPS * usual**2
    invented = invented * (regions_touching(where(invented), plain, scraps) > 0)
    ordinary = strays < np.maximum(depth, BOLDEST_TRACING * marks.max() * (depth > LINED))
    invented = _untraced(invented, ordinary & (cv2.dilate(marks, disc(STRAY)) > LINED))
    if trial.by_network and marks.max() > LINED:
        invented = np.maximum(invented, _blots(paint, trial.probe) * painted)
    return cv2.blur(cv2.dilate(invented, disc(1.5)), (3, 3))


def _wide_error(errors: np.ndarray, painted: np.ndarray) -> np.ndarray:
    """The whole painting has a say too, since a plain corner is easy by chance."""
    if not painted.any():
        return np.full_like(errors, WORST_ERROR)
    total, weight = (_around(each, WIDE) + each.mean() / 2 for each in (errors * painted, painted))
    return np.sqrt(np.maximum(total, 0) / weight)


def _wrong_detail(colours: np.ndarray, explained: np.ndarray, counted: np.ndarray) -> np.ndarray:
    ours, theirs = (
        weighted(each - cv2.blur(each, (DETAIL, DETAIL)), counted) for each in (colours, explained)
    )
    wrong = _around(_power(ours - theirs), NEAR) + PLAIN_DETAIL
    return wrong / (_around(_power(ours) + _power(theirs), NEAR) + PLAIN_DETAIL)


def measure_trust(trial: Trial, small: np.ndarray) -> Trust:
    """For RGBA paint at the small size."""
    paint = shrink(small, size_of(trial.probe))
    painted = ramp(cv2.erode(cv2.extractChannel(paint, 3), disc(1)), 200, 250)
    colours, by_painter, by_table = (
        cv2.GaussianBlur(cv2.cvtColor(each, cv2.COLOR_RGBA2RGB).astype(np.float32), (5, 5), BROAD)
        for each in (paint, trial.probe, trial.by_table)
    )
    # With time a network learns a colouring by its textures. The table cannot, and has half a say.
    errors = (_power(colours - by_painter) + _power(colours - by_table)) / 2
    errors = np.minimum(errors, WORST_ERROR**2)
    usual = float(np.median(errors[painted > 0])) ** 0.5 if painted.any() else 0.0
    invented = _invented(paint, painted, trial, usual)
    network = np.maximum(
        ramp(_wide_error(errors, painted) / (1 + DRAWN_ERROR * trial.drawn), *TRUSTED_ERROR),
        ramp(_wrong_detail(colours, by_table, painted * (1 - invented)), *TRUSTED_DETAIL),
    )
    return Trust(trial, small, network, np.maximum(1 - network * painted, invented), usual)
