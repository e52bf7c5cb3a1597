"""All that the scheduler works out from one keyframe, each part from the newest paint."""

from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.alpha import rescaled
from ..media.paintings.keyframes import Keyframe
from ..media.paintings.pins import WALL
from ..media.pictures.images import Size, size_of
from ..media.pictures.rects import whole_of
from ..scheduling.scheduler import Derived, Scheduler
from ..tracking.crowd import HELPER
from ..tracking.follower import Target
from ..tracking.options import TrackingOptions
from ..tracking.people.models import Models
from ..tracking.people.service import people_in
from ..tracking.rig.building import WHOLE, Parting, Rig, needs_rig, rig_of
from ..tracking.rig.cast import NOBODY, Cast, read_cast
from ..tracking.rig.options import RigOptions
from ..tracking.scene import Scene
from ..unet.colour_table import ColourTable
from ..unet.line_drawings import drawn_share
from .cutouts.canvas import Canvas
from .cutouts.cutout import Cutout, cut_out
from .cutouts.layer_textures import LayerTextures
from .faces import PaintedFaces, painted_faces
from .grounds import paper_of, room_of
from .pieces.exemplars import PieceSource, source_of
from .pieces.fineness import Fineness
from .pieces.guides import guide_size
from .repainting import SmallPainting
from .setting import Setting, setting_of
from .things.peeling import STILL_ADDED, Peel, peels_of
from .things.splitting import Split, Splitter
from .things.thing import Thing
from .things.walls import wall_behind
from .trust.measuring import Trust
from .trust.painter import Painter
from .trust.verdicts import MUCH_WET, Verdict

OUTGROWN_TIMES = 1.5
OUTGROWN_SHARE = 0.1
"""What people hide is filled from the paint that there was at the cut. Once there is so many times
that, and this share of the frame more, it is cut anew out of turn."""
OUTDATED_SHARE = 0.3
"""With this share of a painting changed since, as when a coat is undone, its pieces are void."""


class _Peeled(NamedTuple):
    key: Keyframe
    peels: tuple[Peel, ...]


class _Pieces(NamedTuple):
    verdict: Verdict
    source: PieceSource


def _read_cast(photo: np.ndarray, grid: Size, models: Models, options: RigOptions) -> Cast:
    people = HELPER.submit(people_in, photo, models).result()
    return read_cast(Scene(photo, grid).small, size_of(photo), *people, options)


class KeyframeAnalysis:
    """For one photo at one size of the tracker's. Only drawing asks for textures and pieces."""

    def __init__(
        self, photo: np.ndarray, grid: Size, scheduler: Scheduler, options: TrackingOptions
    ) -> None:
        self.photo = photo
        self.grid = grid
        self._small = 2 * grid[0], 2 * grid[1]
        self._scheduler = scheduler
        self._options = options
        self.cast: Cast | None = None
        """None until its people have been looked for."""
        self._cast = Derived[Cast](scheduler)
        self._splitter = Splitter(NOBODY, self._small, sure=False)
        self._peeled = Derived[_Peeled](scheduler)
        self.painting: SmallPainting | None = None
        """Without its things."""
        self._key: Keyframe | None = None
        self._followed_by: Verdict | None = None
        self._needs_rig: tuple[Verdict, bool] | None = None
        self._wall = Derived[list[Thing]](scheduler)
        self._rig = Derived[Rig](scheduler)
        self._coarse_cut = Derived[Cutout](scheduler)
        self._faces = Derived[PaintedFaces](scheduler)
        self._setting = Derived[Setting](scheduler)
        self.has_had_pieces = False
        self.release()

    def release(self) -> None:
        """Let go of all that is as large as the picture."""
        self._textures: LayerTextures | None = None
        self._fine_cut = Derived[LayerTextures](self._scheduler)
        self._cut_share = 0.0
        self._room = Derived[np.ndarray](self._scheduler)
        self._pieces = Derived[_Pieces](self._scheduler)
        self._struck: tuple[PieceSource, int] | None = None

    def meet(self, models: Models | None) -> bool:
        """Whether its people are known. Without the models, or if those fail, it has none."""
        cast = NOBODY
        if models:
            work = partial(_read_cast, self.photo, self.grid, models, self._options.rig)
            cast = self._cast.update(True, work) or NOBODY
        if cast is not self.cast and not self._cast.pending:
            self.cast, self._needs_rig = cast, None
            self._splitter = Splitter(cast, self._small, sure=True)
        return self.cast is not None

    def split(self, key: Keyframe, style: ColourTable | None, doodles: bool) -> Split:
        split = self._splitter.split(key, style, doodles)
        if painting := split.painting:
            last = self.painting or SmallPainting.of(painting, self._small)
            self.painting = last.followed_by(painting)
            stroked = self._key and key.revision != self._key.revision
            if stroked and self.painting.wet_since(last.serial).mean() < MUCH_WET:
                self._scheduler.note_stroke()
        self._key = key
        return self._with_wall(split)

    def _with_wall(self, split: Split) -> Split:
        wall = split.key.pins.get(WALL)
        if not (wall and wall.shown and self.cast):
            return split
        work = partial(wall_behind, wall.paint, self.cast, size_of(self.photo), self._small)
        behind = self._wall.update((wall.paint, self.cast), lambda: [*filter(None, [work()])])
        return split._replace(things=[*(behind or []), *split.things])

    def peel(self, key: Keyframe, painter: Painter, trust: Trust) -> bool:
        """Look for things on a finished painting. Returns whether they have changed."""
        splitter, last = self._splitter, self._peeled.value
        before = splitter.peels
        added = trust.faithful and trust.most_invented > STILL_ADDED
        if self._scheduler.pen_at_work or not (self.cast and key.finished and (before or added)):
            return False

        def work() -> _Peeled:
            changed = key.changed_from(last.key) if last else whole_of(key.mask)
            return _Peeled(key, peels_of(key, painter, splitter.sorter, before, changed))

        peeled = self._peeled.update((key, trust.trial), work)
        splitter.peels = peeled.peels if peeled else ()
        return splitter.peels != before

    def target(self, key: Keyframe, verdict: Verdict | None, rigs_things: bool) -> Target:
        """What the tracker follows. If it `rigs_things`, even a hat needs the rig.

        A finished painting is followed as it was, until the pen rests.
        """
        if verdict and key.finished and self._scheduler.pen_at_work:
            verdict = self._followed_by or verdict
        self._followed_by = verdict
        if not verdict:
            return Target(key, 0.0, settled=False)
        cast, trust, options = self.cast, verdict.trust, self._options
        held = cv2.mean(trust.held)[0]
        if held <= options.choice.held_on_people:
            return Target(key, held)
        if cast is None:
            return Target(key, held, settled=False)
        if not (self._needs_rig and self._needs_rig[0] is verdict):
            faithful = verdict.painting.key.finished and trust.faithful and not rigs_things
            self._needs_rig = verdict, needs_rig(cast, trust.held, faithful, options.rig)
        if not self._needs_rig[1]:
            return Target(key, held, peopled=bool(cast))
        work = partial(rig_of, cast, trust.paint, trust.held, self._rig.value, options.rig)
        rig = self._rig.update((cast, trust), work)
        cut = rig and self._is_cut(key, rig.parting, trust)
        return Target(key, held, True, rig if cut else None, settled=bool(cut))

    def _is_cut(self, key: Keyframe, parting: Parting, trust: Trust) -> bool:
        """Whether it can be drawn in layers with no hitch. Until then it is one sheet."""
        drawn = self._textures
        if self._scheduler.waits or (drawn and drawn.cutout.parting is parting):
            return True
        if drawn:
            return bool(self._cut(key, parting, drawn.size))
        coarse = Canvas(trust.paint, self._small)
        return bool(self._coarse_cut.update(parting, partial(cut_out, coarse, parting)))

    def faces(self, number: int, invented: bool) -> PaintedFaces | None:
        if not ((cast := self.cast) and (verdict := self._followed_by)):
            return None
        last = self._faces.value
        trust = verdict.trust
        work = partial(painted_faces, number, cast, trust, invented, last, self._options.rig)
        return self._faces.update((trust, invented), work)

    def setting(self, verdict: Verdict) -> Setting | None:
        """Only a painting of someone has one."""
        if not self.cast:
            return None
        paint = verdict.painting
        return self._setting.update(
            paint, partial(setting_of, self.photo, paint.paint, self.cast, self.grid)
        )

    def room(self, key: Keyframe, setting: Setting, size: Size) -> np.ndarray | None:
        """Premultiplied RGBA: the painting with nobody in it. None until there is one."""
        last = self._room.value
        work = partial(room_of, key, setting.cast, size, self._small)
        if setting.bare and key.finished and drawn_share(key) > 0.5:
            work = partial(paper_of, key, size)
        resized = last is not None and size_of(last) != size
        room = self._room.update((key, size), work, urgent=resized)
        return None if room is None else rescaled(room, size)

    def _cut(self, key: Keyframe, parting: Parting, size: Size) -> LayerTextures | None:
        last = self._fine_cut.value
        fits = last and last.size == size and last.cutout.parting is parting
        outgrown = key.painted_share > OUTGROWN_TIMES * self._cut_share + OUTGROWN_SHARE
        work = partial(LayerTextures, key, size, self._small, parting)
        cut = self._fine_cut.update((key, parting, size), work, urgent=outgrown or not fits)
        if cut and cut is not last:
            self._cut_share = cut.key.painted_share
        return cut if cut and cut.size == size and cut.cutout.parting is parting else None

    def textures(self, key: Keyframe, parting: Parting | None, size: Size) -> LayerTextures:
        """With the newest paint. With no `parting`, they may be cut in any way.

        Until a cut is ready, a coarse one or one of another size serves, or else one sheet.
        """
        last = self._textures
        parting = parting or (last.cutout.parting if last else WHOLE)
        if parting is WHOLE and last and last.cutout.parting is not WHOLE:
            self._fine_cut = Derived[LayerTextures](self._scheduler)  # It takes 80 MB at 720p.
        textures = None if parting is WHOLE else self._cut(key, parting, size)
        if not textures:
            earlier = (last and last.cutout, self._coarse_cut.value)
            cut = next((each for each in earlier if each and each.parting is parting), None)
            if cut and parting is not WHOLE:
                fits = last and last.cutout is cut
            else:
                cut, fits = WHOLE, last and last.cutout.parting is WHOLE
            kept = last if last and fits and last.size == size else None
            textures = kept or LayerTextures(key, size, self._small, cut)
        textures.take_paint(key)
        self._textures = textures
        return textures

    def pieces(
        self, painting: SmallPainting, paint: np.ndarray, verdict: Verdict, fineness: Fineness
    ) -> PieceSource | None:
        """From the RGBA `paint` that is drawn. None until there are any of that size."""

        def work() -> _Pieces:
            size = guide_size(size_of(self.photo))
            return _Pieces(verdict, source_of(paint.copy(), verdict.trust, size, fineness))

        def fits(made: _Pieces) -> bool:
            if made.source.paint.shape != paint.shape[:2]:
                return False
            then = made.verdict.painting
            painted = then.paint[::2, ::2, 3] == 255
            gone = 0 if then is painting else (painting.wet_since(then.serial) & painted).sum()
            return bool(gone <= OUTDATED_SHARE * painted.sum())

        last = self._pieces.value
        trial = verdict.trust.trial
        same = last and fits(last) and last.verdict.trust.trial.by_network == trial.by_network
        inputs = verdict.trust if verdict.trust.has_any else verdict.painting, paint.shape
        made = self._pieces.update(inputs, work, urgent=not same)
        if not (made and fits(made)):
            return None
        self.has_had_pieces = True
        source, struck = self._struck or (None, 0)
        struck = struck if source is made.source else made.verdict.painting.serial
        if painting.serial > struck:
            made.source.strike_out(painting.wet_since(struck))
        self._struck = made.source, painting.serial
        return made.source
