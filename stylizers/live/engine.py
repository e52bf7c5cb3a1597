"""The live engine. A frame's whole path is here, from top to bottom.

    picture = network(frame) + carried(painting - network(photo))

Where carrying would stretch the remainder or leave ghosts of its outlines, only its brush marks are
kept. Where the network has earned no trust, the painting is carried as it is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, size_of
from ...synthesis.motion.parts import part_where
from ...tracking.models import TrackingModels
from ...tracking.options import DEFAULTS, TrackingOptions
from ...tracking.overlay import tracking_of
from ...tracking.poses import Tracked
from ...tracking.scene import Scenes, grid_for
from ...tracking.tracker import Tracker
from ..concurrency.relay import Stages, at_once
from ..cutouts.compositor import Compositor
from ..recognising import MODELS
from ..style import BOIL_HOLD, Needs, Painted, Style
from ..unet.auxiliary import GAUSSIANS
from ..unet.registration import Reframing
from .coverage import cover_fresh_paint, on_the_video
from .drafting import Drafter
from .marks import Marks
from .shading import shade
from .sketching import Sketcher
from .trust_keeper import TrustKeeper, holding
from .warm_up import warm_up

BOIL_CELLS = 0.5
"""How far paint trembles at the most."""


class Paint(NamedTuple):
    rgba: np.ndarray
    guessed: np.ndarray
    """For each cell: the share of fresh paint that the network is not trusted with. On a sheet
    that is partly bare that is all of it, since it may not be paint at all."""
    tracked: Tracked
    keyframes: Mapping[int, Keyframe]
    """As they were drawn."""


def _wobble(grid: Size, boil: float, count: int) -> np.ndarray | None:
    """A smooth random field, which changes every few frames."""
    if not boil:
        return None
    rng = np.random.default_rng(count // BOIL_HOLD)
    noise = rng.normal(0, BOIL_CELLS * boil, (grid[1] // 5, grid[0] // 5, 2))
    return cv2.resize(noise.astype(np.float32), grid)


class LiveEngine:
    reach = 0

    def __init__(
        self, models: TrackingModels = MODELS, options: TrackingOptions = DEFAULTS,
        gaussians: bool = True,
    ) -> None:  # fmt: skip
        self.needs = Needs(
            ("stroke_size", "faithfulness", "boil"), trainer=True, live=True,
            layers=(GAUSSIANS,) * gaussians, recognition=True, adapts=True,
        )  # fmt: skip
        self._reframing = Reframing()
        self.trust = TrustKeeper()
        self._scenes = Scenes(models.people, options)
        self.tracker = Tracker(models, options)
        self._sketcher = Sketcher()
        self.compositor = Compositor()
        self._drafter = Drafter()
        self.marks = Marks()
        self._count = 0

    def compile(self, scrap: Keyframe) -> None:
        warm_up(scrap)

    def paint(self, frame: np.ndarray, style: Style, live: bool) -> Stages[Paint]:
        """Look, follow, and paint. Each stage has its own state, and may have its own thread."""
        keyframes, controls = style.keyframes, style.controls
        grid = grid_for(size_of(frame))
        painter, trusts = self.trust.update(keyframes, style.network, grid, live, style.thrift)
        held, things = self.trust.held, self.trust.things
        people = self.tracker.needs_people(keyframes, held)
        scene = self._scenes.next(frame, people, live, style.thrift)
        yield

        tracked = self.tracker.follow(
            scene, keyframes, held, live, controls.strictness, controls.proportions
        )
        sketch = self._sketcher.sketch(scene, tracked, painter, trusts)
        yield

        self._count += 1
        keyframes = style.newest_keyframes()
        trusts = {n: holding(trusts[n], style.keyframes[n], key) for n, key in keyframes.items()}
        size = style.drawn_size(size_of(frame), grid)
        self.compositor.dress(tracked, keyframes, things, size, live)
        draft = self._drafter.draft(
            scene, tracked, sketch, self.compositor, painter, trusts, controls
        )
        wobble = _wobble(grid, controls.boil, self._count)
        paint = self.compositor.draw(tracked, scene, wobble, draft.hidden if draft else None)
        shade(paint, scene, tracked, controls.faithfulness)
        guessed = np.zeros(scene.shape, np.float32)
        if draft and (part := part_where(draft.heard, size)):
            draft = self._drafter.underpainted(draft, scene, tracked, paint)
            guessed = draft.fresh * (1 - draft.trust)
            if not all(key.finished for key in keyframes.values()):
                cover_fresh_paint(paint, draft, tracked)
                guessed = draft.fresh
            _, fullest = max((keyframes[p.number].painted_share, p.number) for p in tracked.poses)
            painting = self.compositor.puppets[fullest].paint
            source = self.marks.source(painting, trusts[fullest], live, style.thrift)
            nearest = self.marks.move(tracked, draft, source, controls.stroke_size)
            self.marks.lay(paint, part, draft, source, nearest, wobble)
        else:
            self.marks.rest()
        self.compositor.draw_things(paint, tracked, wobble)
        return Paint(paint, guessed, tracked, keyframes)

    def stages(self, frame: np.ndarray, style: Style, live: bool) -> Stages[Painted]:
        if not style.keyframes:
            return Painted(frame)
        frame, keyframes = self._reframing(frame, style.keyframes)
        style = replace(style, keyframes=keyframes)
        paint, _, tracked, keyframes = yield from self.paint(frame, style, live)
        opaque = all(key.opaque for key in keyframes.values())
        picture, uncovered = on_the_video(paint, None if opaque else frame, tracked.torn)
        picture = resize(picture, style.size or size_of(frame))
        revision = max(key.revision for key in keyframes.values())
        return Painted(picture, revision, uncovered, tracking_of(tracked))

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        return at_once(self.stages(frame, style, live=neighbours is None))
