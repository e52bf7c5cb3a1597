"""Finished films and prints from the studio's paintings, one at a time, with progress."""

import logging
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.files import unused_name
from ...media.paintings.bare import with_paper
from ...media.paintings.key_files import placed_by_likeness
from ...media.pictures.images import read_with_alpha, size_of
from ...media.pictures.prints import check_print, write_print
from ...media.pictures.sizes import fitted, size_named
from ...media.video.footage import open_footage
from ...media.video.frames import Footage
from ...media.video.writers import Output
from ...runners.guests import on_footage
from ...stylizers.enlarge.prints import Print, print_size
from ...stylizers.style import Style
from ...unet.versions import is_live
from ..notices import Advice, News
from ..outputs.originals import is_painted_take, original_of
from ..store.project import Project
from .stylizer import Stylizer

DPI = 300

log = logging.getLogger(__name__)


class Cancelled(Exception):
    pass


class FilmsAndPrints:
    def __init__(self, project: Project, stylizer: Stylizer) -> None:
        self._stylizer = stylizer
        self._project, self._thread, self._stop = project, threading.Thread(), threading.Event()
        self.title, self.progress = "", 0.0
        self.newest: Path | None = None
        """What was written last."""

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    def cancel(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.cancel()
        if self.busy:
            self._thread.join()

    def _tell(self, done: float) -> None:
        self.progress = done
        if self._stop.is_set():
            raise Cancelled

    def _start(self, title: str, job: Callable[[], object], path: Path, if_cancelled: str) -> None:
        if self.busy:
            raise WetpaintError(f"{self.title} is under way: wait for it, or cancel it.")

        def run() -> None:
            try:
                job()
                notice, self.newest = News(f"Wrote {path}."), path
            except Cancelled:
                notice = Advice(if_cancelled)
            except WetpaintError as error:
                notice = str(error)
            except Exception as error:
                log.exception("%s failed.", title)
                notice = f"{title} failed ({error}): try it again."
            self._project.notices.append(notice)

        self._stop.clear()
        self.title, self.progress = title, 0.0
        self._thread = threading.Thread(target=run, name="finishing")
        self._thread.start()

    def _as_a_guest(self, style: Style, clip: Footage, out: Output) -> None:
        """No frame is the photo of a style from elsewhere, so there is no paint to carry."""
        span = clip.span(None)
        tell = self._project.notices.append
        pictures = on_footage(style, clip, span, out.picture_size(clip), tell, finely=True)
        with out.like(clip, span) as write:
            for count, (_, picture, _) in enumerate(pictures, 1):
                write(picture)
                self._tell(count / len(span))

    def film(self, footage: Path, output: Path) -> None:
        if not (keyframes := list(self._project.in_use.values())):
            raise WetpaintError("There is no painting yet: paint a keyframe first.")

        if is_painted_take(footage):
            if not (original := original_of(footage)):
                raise WetpaintError(
                    f"{footage.name} is painted already, and its original was not kept: "
                    "record a new take, or choose an unpainted video."
                )
            self._project.notices.append(
                News(f"{footage.name} is being painted anew from its original.")
            )
            footage = original
        wanted, weights = self._project.settings.size, self._project.weights.data
        weights = weights if is_live(weights) else None
        backdrop = self._stylizer.backdrop.present
        style = replace(
            self._stylizer.repertoire.present(), controls=self._stylizer.controls,
            backdrop=backdrop, analysis=None, newest=dict,
        )  # fmt: skip
        if backdrop.clear and output.suffix.lower() != ".mov":
            output = unused_name(output.with_suffix(".mov"))

        def job() -> None:
            from ...stylizers.video.rendering import render_film  # It takes a second to load.

            clip = open_footage(footage)
            box = None if wanted == "auto" else fitted(clip.size, size_named(wanted))
            out = Output(str(output), len(clip), [footage], backdrop.clear, size=box)
            if style.origin == "file":
                return self._as_a_guest(style, clip, out)
            keys = placed_by_likeness(keyframes, clip)
            render_film(clip, keys, out, self._tell, learn=lambda _: weights, backdrop=backdrop)

        again = "The film was cancelled. Render it to the same file to go on from there."
        self._start("The film", job, output, again)

    def print(self, draft: np.ndarray, painting: Path | int, width_cm: float, output: Path) -> None:
        """`painting` is a scan, or the number of a keyframe."""
        size = print_size(size_of(draft), round(width_cm / 2.54 * DPI))
        check_print(output, size, [painting] if isinstance(painting, Path) else [])
        if isinstance(painting, int) and not self._project.keyframes[painting].painted:
            raise WetpaintError(f"Keyframe {painting} has no paint: choose a painted one.")

        def job() -> None:
            if isinstance(painting, Path):
                image, mask = read_with_alpha(painting)
            else:
                key = with_paper(
                    self._project.keyframes[painting], self._project.settings.bare
                ).finest()
                image, mask = key.composite(), key.mask
            strips = Print(image, draft, size[0], mask=mask).strips(self._tell)
            write_print(output, size, strips, DPI)

        self._start("The print", job, output, "The print was cancelled.")
