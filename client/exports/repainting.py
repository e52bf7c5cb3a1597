"""Painting a take's original again, as its record says, with no frame left out or hurried."""

import functools
import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis.styles import StyleAnalysis
from ...media.errors import WetpaintError
from ...media.paintings.backdrops import BACKDROPS, TRANSPARENT, Backdrop, backdrop_named
from ...media.paintings.key_files import placed_by_likeness
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize
from ...media.video.frames import Footage
from ...plates.plate import Plate
from ...runners.guests import is_peopled
from ...scheduling.scheduler import WAITING
from ...stylizers.stills import SETTLING, fine_engine, given_to
from ...stylizers.style import Painted, Portrait, Staged, Style
from ...unet.inference import Network, can_run
from ..pipeline.frame_queue import FrameQueue
from ..store.past_paintings import PastPaintings
from ..store.portraits import stored_portrait
from ..store.take_records import Cue
from .takes import Take

RUN_UP_S = 1.0
"""Before the first frame that is wanted, for tracks and pieces to settle."""

Shot = tuple[np.ndarray, np.ndarray]
"""A frame, and its picture in RGB or RGBA."""


class Repainter:
    def __init__(self, take: Take, transparent: bool = False) -> None:
        self._take = take
        self._clip = take.check_fine()
        assert take.project and take.folder and take.record
        self._project = take.project
        self._folder = take.folder
        self._transparent = transparent
        self.paintings = PastPaintings(take.project)
        self._engine_for = functools.lru_cache(1)(fine_engine)
        self._analysis_for = functools.cache(lambda _style: StyleAnalysis(WAITING))
        self._network_in = functools.cache(self._read_network)
        self._backdrop_named = functools.cache(self._read_backdrop)
        self._portrait_of = functools.lru_cache(1)(self._read_portrait)

    def _read_network(self, name: str, placeless: bool) -> Network | None:
        weights = file.read_bytes() if (file := self._folder / name).exists() else None
        return Network(weights, placeless=placeless) if weights and can_run(weights) else None

    def _read_backdrop(self, name: str) -> Backdrop:
        return backdrop_named(name if name in BACKDROPS else self._folder / Path(name))

    def _read_portrait(self, picked: str, keys: tuple[Keyframe, ...]) -> Portrait | None:
        return stored_portrait(self._project, picked, keys)

    def _cue_at(self, index: int) -> Cue:
        cue = self._take.cue_at(self._clip.times[index])
        assert cue
        return cue

    def style_for(self, cue: Cue) -> Style:
        engine = self._engine_for(cue.engine)
        keys = [self.paintings.at(*each, cue.bare).in_use for each in cue.paintings.items()]
        painted = {key.number: key for key in keys if key.painted}
        pinned = {key.number: key for key in keys if key.pinned}
        backdrop = self._backdrop_named(TRANSPARENT if self._transparent else cue.backdrop)
        style = Style(controls=cue.controls, pinned=pinned, backdrop=backdrop)
        if engine.needs.portrait:
            return replace(style, portrait=self._portrait_of(cue.portrait, (*painted.values(),)))
        return replace(
            style,
            keyframes=pinned | painted if isinstance(engine, Staged) else painted,
            network=self._network_in(cue.weights, cue.as_it_came) if painted else None,
            learnt=max((key.revision for key in keys), default=0),
            origin="file" if cue.travelled else "project",
            pins_travel=cue.pins,
            analysis=self._analysis_for(cue.style),
        )

    def _painted(
        self, frames: Iterator[tuple[np.ndarray, Cue, Style]], size: Size
    ) -> Generator[Shot]:
        done = deque[Shot]()

        def keep(frame: np.ndarray, picture: Painted, *_: object) -> None:
            done.append((frame, resize(picture.channels, size)))

        with closing(FrameQueue(WAITING)) as queue:
            for frame, cue, style in frames:
                engine = self._engine_for(cue.engine)
                given = given_to(engine, frame, size)
                queue.await_room()
                queue.start(
                    engine, given, replace(style, size=size), functools.partial(keep, frame)
                )
                while done:
                    yield done.popleft()
        queue.await_all()
        yield from done

    def _plate(self, style: Style) -> tuple[Plate, Mapping[int, Keyframe]]:
        """A video may have fades, bars and captions, which a camera's picture has not."""
        footage = self._clip.footage
        own = [] if style.origin == "file" else list(style.keyframes.values())
        fits = own and all(key.frame.shape[1::-1] == footage.size for key in own)
        plate = Plate(footage, placed_by_likeness(own, footage) if fits else {})
        return plate, {**style.keyframes, **{key.number: key for key in plate.keys.values()}}

    def finest_width(self, index: int) -> int:
        """Of what a frame is painted from."""
        style = self.style_for(self._cue_at(index))
        return max((key.finest_size[0] for key in style.keyframes.values()), default=0)

    def shots(
        self, span: range, size: Size, begins: Callable[[], None] = lambda: None
    ) -> Generator[Shot]:
        """For these frames of the original. `begins` hears of each, and of those that lead up."""
        clip = self._clip
        first = int(clip.indices(np.array([clip.times[span.start] - RUN_UP_S]))[0])
        settling = max(0, SETTLING - (span.start - first))
        cue = self._cue_at(first)
        style = self.style_for(cue)
        footage: Footage = clip.footage
        plate, frame_size, drawn = None, self._take.frame_size, size
        if not (self._take.painted or style.paintings or style.pinned):
            raise WetpaintError("There is no painting yet: paint a keyframe first.")
        if not self._take.painted and len(footage) > 1:
            plate, keyframes = self._plate(style)
            peopled = style.origin != "file" or is_peopled(footage)
            style = replace(style, keyframes=keyframes, peopled=peopled)
            footage, frame_size, drawn = plate, plate.size_in(frame_size), plate.size_in(size)

        def frames(cue: Cue, style: Style) -> Iterator[tuple[np.ndarray, Cue, Style]]:
            indices = range(first, span.stop)
            for index, frame in zip(indices, footage.exactly(indices), strict=True):
                if (due := self._cue_at(index)) is not cue:
                    cue, style = due, self.style_for(due)
                padded = self._take.painted
                frame = frame[: frame_size[1], : frame_size[0]] if padded else frame
                given = np.ascontiguousarray(resize(frame, frame_size)), cue, style
                for _ in range(1 + settling * (index == first)):
                    begins()
                    yield given

        with closing(self._painted(frames(cue, style), drawn)) as painted:
            shots = itertools.islice(painted, settling + span.start - first, None)
            yield from plate.restored(shots, span, size) if plate else shots
