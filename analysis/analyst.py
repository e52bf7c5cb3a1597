"""From the keyframes and the network to all that a frame needs of them."""

import time
from collections.abc import Mapping
from typing import NamedTuple

import cv2

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size
from ..scheduling.scheduler import Scheduler
from ..tracking.follower import Target
from ..tracking.models import TrackingModels
from ..tracking.options import DEFAULTS, TrackingOptions
from ..tracking.people.models import Models
from ..tracking.recognising import MODELS
from ..unet.colour_table import ColourTable
from ..unet.inference import Network
from .faces import PaintedFaces
from .keyframe import KeyframeAnalysis
from .repainting import SmallPainting
from .things.splitting import Split
from .trust.measuring import Trust
from .trust.painter import Painter
from .trust.verdicts import Judging, Verdict, eased

MODELS_EVERY_S = 2.0
"""Between checks for the models of people, while they are absent."""
NEWEST = 8
"""So many keyframes are searched for expressions."""


class PaintingAssets(NamedTuple):
    """Of a keyframe that has paint besides its things."""

    analysis: KeyframeAnalysis
    painting: SmallPainting
    target: Target
    verdict: Verdict | None
    trust: Trust | None
    """On its way to the verdict's. Both are None until the first."""
    faces: PaintedFaces | None
    late: Keyframe | None = None
    """A newer revision, whose strokes are drawn before it has been analysed."""


class Assets(NamedTuple):
    splits: dict[int, Split]
    paintings: dict[int, PaintingAssets]
    painter: Painter | None

    @property
    def targets(self) -> dict[int, Target]:
        return {number: each.target for number, each in self.paintings.items()}

    @property
    def revision(self) -> int:
        late = (each.late.revision for each in self.paintings.values() if each.late)
        return max([*(split.key.revision for split in self.splits.values()), *late], default=0)

    def with_strokes_of(self, newest: Mapping[int, Keyframe]) -> "Assets":
        """Pinned paint must first be cut into things, so none of that is taken."""
        paintings = dict(self.paintings)
        for number in newest.keys() & paintings.keys():
            key = newest[number]
            known = self.splits[number].key
            if (
                key.frame is known.frame
                and key.pins == known.pins
                and key.revision > known.revision
            ):
                paintings[number] = paintings[number]._replace(late=key)
        return self._replace(paintings=paintings)


def paintings_of(splits: Mapping[int, Split]) -> dict[int, Keyframe]:
    return {number: split.painting for number, split in splits.items() if split.painting}


class Analyst:
    def __init__(
        self, scheduler: Scheduler, models: TrackingModels = MODELS,
        options: TrackingOptions = DEFAULTS, finds_things: bool = True, rigs_things: bool = False,
    ) -> None:  # fmt: skip
        """Unless it `finds_things`, only what the painter has pinned is one."""
        self._scheduler = scheduler
        self._find_models = models.people
        self._options = options
        self._finds_things = finds_things
        self._rigs_things = rigs_things
        self._models: Models | None = None
        self._looks_at = 0.0
        self._analyses: dict[int, KeyframeAnalysis] = {}
        self._judging = Judging(scheduler)
        self._style: tuple[list[KeyframeAnalysis], ColourTable | None] = [], None
        self.last = Assets({}, {}, None)
        self.worn = False
        """Whether all paint is held, so that anyone wears the painted person."""

    def _take_in(self, keyframes: Mapping[int, Keyframe], grid: Size) -> None:
        analyses = {}
        for number, key in keyframes.items():
            known = self._analyses.get(number)
            if not (known and known.photo is key.frame and known.grid == grid):
                known = KeyframeAnalysis(key.frame, grid, self._scheduler, self._options)
            analyses[number] = known
        self._analyses = analyses

    def _meet(self, numbers: list[int]) -> None:
        """One at a time, or many keyframes would hold all other work up."""
        if not self._models and time.perf_counter() > self._looks_at:
            self._models = self._find_models()
            self._looks_at = time.perf_counter() + MODELS_EVERY_S
        for number in numbers:
            if not self._analyses[number].meet(self._models):
                return

    def _style_of(self, keyframes: Mapping[int, Keyframe]) -> ColourTable | None:
        """That of the finished paintings, while there are others too."""
        finished = [key for key in keyframes.values() if key.finished]
        mixed = self._finds_things and len(finished) < len(keyframes)
        whose = [self._analyses[n] for n, key in keyframes.items() if mixed and key.finished]
        if whose != self._style[0]:
            self._style = whose, ColourTable(finished) if whose else None
        return self._style[1]

    def _split(self, keyframes: Mapping[int, Keyframe]) -> dict[int, Split]:
        style, finds = self._style_of(keyframes), self._finds_things
        self._meet([n for n, k in keyframes.items() if k.pinned or (finds and not k.finished)])
        return {
            number: self._analyses[number].split(key, None if key.finished else style, finds)
            for number, key in keyframes.items()
        }

    def split(self, keyframes: Mapping[int, Keyframe], grid: Size) -> dict[int, Split]:
        """With no look at the paintings, so only pins and doodles are found."""
        self._take_in(keyframes, grid)
        return self._split(keyframes)

    def _judge(
        self, splits: Mapping[int, Split], network: Network | None, grid: Size
    ) -> tuple[Painter | None, dict[int, Verdict]]:
        smalls = ((n, self._analyses[n].painting) for n, each in splits.items() if each.painting)
        paintings = {number: small for number, small in smalls if small}
        judged = self._judging.verdicts(paintings, network, grid, self.worn)
        painter, verdicts = judged[:2] if judged else (None, {})
        return painter, {
            number: verdict
            for number, verdict in verdicts.items()
            if number in paintings and verdict.painting.key.frame is paintings[number].key.frame
        }

    def _assets_of(
        self, number: int, verdict: Verdict | None, several: bool, newest: bool
    ) -> PaintingAssets:
        analysis, last = self._analyses[number], self.last.paintings.get(number)
        painting = analysis.painting
        assert painting
        target = analysis.target(painting.key, verdict, self._rigs_things)
        target = target._replace(wet=self._scheduler.pen_at_work)
        if not verdict:
            return PaintingAssets(analysis, painting, target, None, None, None)
        trust = eased(last.trust if last and last.analysis is analysis else None, verdict, painting)
        wanted = newest and (several or not target.rig)
        faces = analysis.faces(number, bool(target.rig)) if wanted else None
        return PaintingAssets(analysis, painting, target, verdict, trust, faces)

    def assets(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size,
        upcoming: Keyframe | None = None,
    ) -> Assets:  # fmt: skip
        """The people of an `upcoming` keyframe are looked for before it has any paint."""
        everyone = {upcoming.number: upcoming, **keyframes} if upcoming else keyframes
        self._take_in(everyone, grid)
        newest = sorted(everyone, key=lambda number: -everyone[number].revision)[:NEWEST]
        self._meet(newest)
        splits = self._split(keyframes)
        painter, verdicts = self._judge(splits, network, grid)
        least = self._options.choice.held_on_people
        self._meet([n for n, each in verdicts.items() if cv2.mean(each.trust.held)[0] > least])
        if painter and self._finds_things:
            analyses = self._analyses
            news = [analyses[n].peel(keyframes[n], painter, v.trust) for n, v in verdicts.items()]
            if any(news):
                splits = self._split(keyframes)
                painter, verdicts = self._judge(splits, network, grid)
        numbers = paintings_of(splits)
        several = len(numbers) > 1
        paintings = {n: self._assets_of(n, verdicts.get(n), several, n in newest) for n in numbers}
        self.last = Assets(splits, paintings, painter)
        return self.last
