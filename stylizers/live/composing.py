"""From a tracked frame to the items of its paint, from back to front."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...analysis.analyst import Assets, PaintingAssets
from ...analysis.jaws import with_jaws
from ...analysis.pieces.exemplars import PieceSource
from ...analysis.pieces.fineness import Fineness
from ...analysis.trust.measuring import FAINT, Trust
from ...compositing.features import cells_under, decal_of
from ...compositing.layers import Compositor
from ...media.pictures.images import Size, shrink, size_of
from ...rendering.items import Item, Scenery, Still
from ...rendering.pieces import Pieces
from ...synthesis.masks import where
from ...tracking.features.posing import Candidate, PosedFeature
from ...tracking.features.tracker import FeatureTracker
from ...tracking.poses import Tracked
from ...tracking.rig.options import RigOptions
from ...tracking.scene import Scene
from ..style import Controls
from .coverage import coverage_of_tears
from .cut_figures import is_cut_out, to_outline
from .drafting import Draft, Drafter, with_new_things
from .open_eyes import open_eyes, sleepers_in
from .pieces import PieceSearch
from .shading import shade_of
from .sketching import Sketch

UNLIKE_THE_PHOTO = 0.5
"""A pose's mean cost, above which most of the frame is not what was painted."""


class Paint(NamedTuple):
    items: list[Item]
    guessed: np.ndarray
    """For each cell: the share of fresh paint that the network is not trusted with."""
    uncovered: np.ndarray
    """A mask of the cells that no painting covers."""
    mobile: np.ndarray
    """For each cell: whether its paint goes with the flow, until the next frame is tracked."""
    premature: bool = False
    """Whether it is only the painting as it stands, and nothing like the frame."""
    settled: bool = True
    """Whether all the analysis that it needs was ready."""
    room: tuple[Scenery, ...] = ()
    overrun: int = 0
    """For a guest: what is behind them, and the small pixels by which lines may run on to it."""


def no_paint(scene: Scene, premature: bool = False) -> Paint:
    none = np.zeros(scene.shape, np.float32)
    return Paint([], none, np.full(scene.shape, 255, np.uint8), none, premature)


def _mobile(tracked: Tracked, pieces: Pieces | None) -> np.ndarray:
    """Whatever lies just where it was painted stays there, and so does bare paper."""
    away = tracked.blended([pose.away for pose in tracked.poses])
    return away + pieces.opacity * (pieces.mobile - away) if pieces else away


def faces_worth_following(assets: Assets) -> dict[int, list[Candidate]]:
    """By keyframe. There are none if pieces can paint them as well."""
    faces = {n: each.faces for n, each in assets.paintings.items() if each.faces}
    faces = {number: each for number, each in faces.items() if each.candidates}
    worth = len(faces) > 1 or any(each.distinct for each in faces.values())
    return {number: each.candidates for number, each in faces.items() if worth}


def trusts_of(assets: Assets, tracked: Tracked) -> dict[int, Trust] | None:
    """None until each keyframe that is followed has been judged. Its paint is only carried."""
    trusts = {n: each.trust for n, each in assets.paintings.items() if each.trust}
    return trusts if all(pose.number in trusts for pose in tracked.poses) else None


class Composer:
    def __init__(self, fineness: Fineness, options: RigOptions) -> None:
        self._fineness = fineness
        self.compositor = Compositor()
        self.search = PieceSearch(fineness)
        self._drafter = Drafter()
        self._features = FeatureTracker(options)

    def _posed_features(
        self, scene: Scene, tracked: Tracked, assets: Assets, draft: Draft | None
    ) -> tuple[list[PosedFeature], Draft | None]:
        faces, lead = faces_worth_following(assets), tracked.lead
        own = assets.paintings[lead.number]
        if len(faces) > 1 and not own.faces and own.verdict:  # It is not among the newest.
            found = own.analysis.faces(lead.number, bool(own.target.rig))
            faces |= {lead.number: found.candidates} if found and found.candidates else {}
        worn = draft.fresh if draft else tracked.torn
        features, jaws = self._features.pose(scene, tracked, faces, worn)
        if draft and jaws:
            draft = draft._replace(guide=with_jaws(draft.guide, jaws, size_of(scene.small)))
        if draft and features and not lead.figures:
            draft = draft._replace(fresh=np.maximum(worn, cells_under(features, scene.shape)))
        return features, draft

    def _source(
        self, tracked: Tracked, paintings: Mapping[int, PaintingAssets], size: Size
    ) -> PieceSource | None:
        """From the fullest of the paintings that are followed."""
        numbers = (pose.number for pose in tracked.poses)
        fullest = paintings[max((paintings[n].painting.key.painted_share, n) for n in numbers)[1]]
        paint = self.compositor.textures(fullest, None, size).paint
        verdict = fullest.verdict
        return verdict and fullest.analysis.pieces(fullest.painting, paint, verdict, self._fineness)

    def _fresh_paint(
        self, draft: Draft, scene: Scene, tracked: Tracked, paintings: Mapping[int, PaintingAssets],
        carried: Callable[[], np.ndarray], size: Size, stroke_size: float,
        wobble: np.ndarray | None,
    ) -> Iterator[Item | None]:  # fmt: skip
        lead = paintings[tracked.lead.number].painting.paint
        draft = self._drafter.underpainted(draft, scene, tracked, lead, carried)
        draft = with_new_things(draft, scene, tracked.lead)
        keys = {number: each.painting.key for number, each in paintings.items()}
        if not all(key.finished for key in keys.values()):
            if is_cut_out(keys[tracked.lead.number].mask, tracked):
                outline, draft = to_outline(carried(), draft, scene, keys[tracked.lead.number])
                yield outline
            else:
                yield coverage_of_tears(carried(), draft, tracked)
        source = self._source(tracked, paintings, size)
        if source and size_of(source.exemplar.traits) == size_of(draft.guide):
            yield self.search.search(draft, source, tracked, stroke_size, wobble)

    def paint(
        self, scene: Scene, tracked: Tracked, sketch: Sketch | None, assets: Assets, size: Size,
        controls: Controls, wobble: np.ndarray | None, worn: bool = False,
    ) -> Paint:  # fmt: skip
        """Around a guest by whom it is `worn`, the painting keeps its own room."""
        compositor, paintings, small = self.compositor, assets.paintings, size_of(scene.small)
        draft = None
        if assets.painter and (trusts := trusts_of(assets, tracked)):
            draft = self._drafter.draft(
                scene, tracked, sketch, compositor, assets.painter, trusts, controls
            )
        if draft and worn and scene.matte is not None:
            draft = draft._replace(fresh=draft.fresh * (shrink(scene.matte, scene.grid) > 127))
        features, draft = self._posed_features(scene, tracked, assets, draft)

        @functools.cache
        def carried() -> np.ndarray:
            return compositor.guide(tracked, "paint", lambda n: paintings[n].painting.guide)

        def painting(number: int) -> np.ndarray:
            return compositor.textures(paintings[number], None, size).paint

        own = tracked.own and wobble is None
        fresh: list[Item | None] = []
        guessed = np.zeros(scene.shape, np.float32)
        fresh_wanted = draft and draft.fresh.max() > FAINT and not own
        if draft and fresh_wanted:
            stroke_size = controls.stroke_size
            fresh += self._fresh_paint(
                draft, scene, tracked, paintings, carried, size, stroke_size, wobble
            )
            guessed = draft.fresh * (1 - draft.trust)
        had_pieces = any(each.analysis.has_had_pieces for each in paintings.values())
        if not (had_pieces or fresh_wanted):  # So that the first tear finds some ready.
            self._source(tracked, paintings, size)
        laid = next((item for item in fresh if isinstance(item, Pieces)), None)
        if not laid:
            self.search.rest()
        items: list[Item | None] = [Still(painting(tracked.lead.number))]
        if not own:
            hidden = draft.hidden if draft and laid else None
            items = [*compositor.paint(tracked, scene, wobble, hidden, vignetted=worn)]
            items += [shade_of(scene, tracked, controls.faithfulness), *fresh]
        items += [decal_of(each, painting(each.number), small) for each in features]
        sleepers = sleepers_in(assets, scene.options.rig).get(tracked.lead.number, [])
        items += open_eyes(sleepers, painting(tracked.lead.number), scene, tracked.lead)
        uncovered = tracked.torn > 0.5
        if not all(each.painting.key.opaque for each in paintings.values()):
            uncovered |= shrink(carried(), scene.grid)[..., 3] < 128
        mobile = _mobile(tracked, laid)
        unready = not paintings[tracked.lead.number].verdict or (fresh_wanted and not had_pieces)
        premature = unready and tracked.lead.cost.mean() > UNLIKE_THE_PHOTO
        settled = had_pieces and all(each.target.settled for each in paintings.values())
        kept = [*filter(None, items)]
        return Paint(kept, guessed, where(uncovered), mobile, bool(premature), settled)
