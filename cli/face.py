from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def face(
    footage: Annotated[Path, Argument(help="A video, a picture or a folder of frames.")],
    style: Annotated[Path, Option(help="A painted portrait.")],
    output: options.Out,
    whole: Annotated[bool, Option("--whole", help="Bring the whole painting to life.")] = False,
    person: Annotated[
        bool, Option("--person", help="Paint the whole person, on the portrait's background.")
    ] = False,
    likeness: Annotated[float, Option(min=0, max=1, help="From the style to the sitter.")] = 0.5,
    stroke_size: options.StrokeSize = 0.5,
    boil: options.Boil = 0.0,
    backdrop: options.Backdrop = None,
    landmarks: Annotated[Path | None, Option(help="The portrait's 68 landmarks, as text.")] = None,
    fps: options.Fps = None,
    keep_names: options.KeepNames = False,
    threads: Annotated[int | None, Option(min=1, help="Use no more cores than this.")] = None,
    report: options.Report = None,
) -> None:
    """Paint each face in a clip in the style of one portrait. Nothing is trained."""
    import time

    import cv2

    from ..calibration.sources.photos import read_sheet
    from ..media.errors import WetpaintError
    from ..media.paintings.backdrops import ROOM, backdrop_named
    from ..media.video.footage import at_rate, open_footage
    from ..media.video.writers import Output
    from ..plates.plate import Plate
    from ..pretrained.catalogue import FACE_MODELS, PEOPLE_MODELS
    from ..pretrained.fetching import fetch_absent
    from ..runners.footage import paint_footage, restored
    from ..stylizers.engines import make_engine
    from ..stylizers.face.exemplar import load_portrait
    from ..stylizers.style import Controls, Style
    from .rendering import render, say_rate
    from .reporting import compile_with_message, progress_bar, reporting

    clip = at_rate(open_footage(footage), fps)
    inputs = [footage, style, *filter(None, [landmarks])]
    behind = backdrop_named(backdrop or ROOM)
    inputs += [Path(backdrop)] if backdrop and behind.picture is not None else []
    out = Output(output, len(clip), inputs, behind.clear, keep_names)
    say_rate(clip, out, fps)
    if whole and person:
        raise WetpaintError("--whole and --person are two compositions: choose one.")
    if failed := fetch_absent(PEOPLE_MODELS if behind.cuts else FACE_MODELS, progress_bar):
        raise WetpaintError(next(iter(failed.values())))
    if threads:
        cv2.setNumThreads(threads)
    with reporting(report, [*inputs, out.path]) as figures:
        engine, started = make_engine("face"), time.perf_counter()
        portrait = load_portrait(style, landmarks, read_sheet(style, clip.frames))
        figures["style_s"] = time.perf_counter() - started
        compile_with_message("face")
        controls = Controls(stroke_size, boil=boil, likeness=likeness, whole=whole, person=person)
        painted = Style(controls=controls, portrait=portrait, backdrop=behind)
        span = clip.span(None)
        pictures = paint_footage(engine, painted, plate := Plate(clip, {}), span)
        figures |= render(restored(plate, pictures, span, clip.size), clip, span, out)
