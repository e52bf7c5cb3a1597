from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def stylize(
    footage: Annotated[Path, Argument(help="A video, a picture or a folder of frames.")],
    output: options.Out,
    keys: options.Keys = None,
    style: Annotated[
        str | None, Option(metavar="FILE", help="A saved style, in place of keys. No training.")
    ] = None,
    backdrop: options.Backdrop = None,
    save_style: Annotated[
        Path | None, Option(metavar="FILE", help="Save what the live engine learns as a style.")
    ] = None,
    masks: Annotated[
        Path | None, Option(help="A mask for each frame, or one for all. White is painted.")
    ] = None,
    engine: Annotated[
        str, Option(help="live is quick, network is smooth, and patch is the finest.")
    ] = "live",
    train_seconds: Annotated[float, Option(min=0.01, help="How long to learn the style.")] = 16,
    train_steps: Annotated[
        int | None, Option(min=1, help="Learn for this many steps instead, so that runs repeat.")
    ] = None,
    frames: Annotated[
        str | None, Option(metavar="N or N:M", help="Write only these frames, M included.")
    ] = None,
    fps: options.Fps = None,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Up to 3840x2160. By default, the footage's.")
    ] = None,
    stroke_size: options.StrokeSize = 0.5,
    faithfulness: Annotated[
        float, Option(min=0, max=1, help="How closely to follow the scene.")
    ] = 0.5,
    boil: options.Boil = 0.0,
    bare: options.Bare = "auto",
    gaussians: Annotated[bool, Option(help="Give the network its auxiliary layers.")] = True,
    layers: Annotated[
        Path | None, Option(metavar="DIR", help="Write each frame's Gaussian layer as a PNG.")
    ] = None,
    show_tracking: Annotated[
        bool, Option("--show-tracking", help="Draw the live engine's layers, pins and tears.")
    ] = False,
    denoise: Annotated[bool, Option(help="The network engine's temporal filter.")] = True,
    weights: Annotated[
        tuple[float, float, float, float, float],
        Option(help="The patch engine's colour, position, edge, temporal and mask weights."),
    ] = (6, 2, 0.5, 0.5, 1),
    alpha: Annotated[
        bool, Option("--alpha", help="Write the patch engine's paint alone, on transparency.")
    ] = False,
    keep_names: options.KeepNames = False,
    cluster: options.Cluster = None,
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    vgg: options.Vgg = None,
    report: options.Report = None,
) -> None:
    """Paint a whole clip from a few painted frames."""
    from ..client.store.clip_paintings import find_inputs, without_keys
    from ..client.styles.library import path_to_open, path_to_save
    from ..client.styles.style_file import HOLDS_A_PHOTO, read_style, write_style
    from ..media.errors import WetpaintError, need_torch
    from ..media.files import check_output
    from ..media.paintings.backdrops import ROOM, backdrop_named
    from ..media.paintings.masks import masks_for
    from ..media.pictures.images import resize
    from ..media.pictures.sizes import size_named
    from ..media.video.footage import at_rate
    from ..media.video.writers import Output
    from ..pretrained.fetching import need_people
    from ..runners.guests import on_footage
    from ..scheduling.cluster import workers_at
    from ..stylizers.engines import check_file_engine
    from ..stylizers.style import Controls
    from ..unet.auxiliary import GAUSSIANS
    from . import rendering
    from .models import fetch_for_job
    from .reporting import compile_with_message, progress_bar, reporting

    check_file_engine(engine)
    if style and keys:
        raise WetpaintError("A style brings its own paintings: leave --keys or --style out.")
    if (style or save_style) and engine != "live":
        raise WetpaintError("Saved styles are the live engine's: leave --engine out.")
    if style and save_style:
        raise WetpaintError("Nothing is learnt with --style: leave --save-style out.")
    if engine != "patch" and not style:
        need_torch("Learning a style", "add --engine patch")
    if cluster and engine == "live":
        raise WetpaintError("The live engine paints in sequence: add --engine patch or network.")
    if alpha and engine != "patch":
        raise WetpaintError(
            "--alpha is the patch engine's: add --engine patch, or use --backdrop transparent."
        )
    if layers and not (engine == "network" and gaussians):
        raise WetpaintError(
            "Only the network engine has Gaussians to write: add --engine network, "
            "and leave --no-gaussians out."
        )
    if show_tracking and engine != "live":
        raise WetpaintError("Only the live engine shows its tracking: leave --engine out.")
    if not all(0 <= weight <= 1e6 for weight in weights):
        raise WetpaintError("A weight is negative or too large: give five from 0 to 1000000.")
    box = None if size is None else size_named(size)
    behind = backdrop_named(backdrop or ROOM)
    if style:
        saved = read_style(style_file := path_to_open(style))
        given = without_keys(footage, masks, style_file)
    else:
        saved, given = None, find_inputs(footage, keys, masks, bare)
    if given.masks and not masks:
        print(f"Only what is white in the masks of {given.masks} is painted.")
    clip, keyframes, masks, inputs = (
        at_rate(given.footage, fps),
        given.keys,
        given.masks,
        given.paths,
    )
    inputs += [Path(backdrop)] if backdrop and behind.picture is not None else []
    if save_style:
        check_output(save_style := path_to_save(save_style), inputs)
    span = clip.span(frames)
    regions = masks_for(masks, clip, span) if masks else None
    out = Output(output, len(span), inputs, alpha or behind.clear, keep_names, box)
    rendering.say_rate(clip, out, fps)
    if box and out.picture_size(clip) != box:
        print(f"The footage is another shape than {size}, so the picture has bars beside it.")
    if layers and layers.resolve() == out.path.resolve():
        raise WetpaintError(
            f"The layers would replace the pictures in {layers}: give another folder."
        )
    layers_out = layers and Output(f"{layers}/", len(span), inputs, keep_names=keep_names)
    with (
        reporting(report, [*inputs, out.path]) as figures,
        workers_at(cluster) as workers,
        ExitStack() as stack,
    ):
        controls = Controls(stroke_size, faithfulness, boil)
        if behind.cuts or saved:
            need_people(progress_bar)
        if saved:
            compile_with_message(engine)
            pictures = on_footage(
                saved.style(controls, behind), clip, span, out.picture_size(clip), print
            )
            figures |= rendering.render(pictures, clip, span, out, regions)
            return
        from ..analysis.painted_room import with_projection

        if engine == "patch":
            fetch_for_job(textures=False, tracking=True)
            keyframes = {index: with_projection(key) for index, key in keyframes.items()}
            figures |= rendering.render_patches(
                clip, keyframes, span, out, masks, weights, workers, train_steps, preset, device,
                behind,
            )  # fmt: skip
            return
        from ..plates.plate import Plate
        from ..runners.footage import restored
        from ..tracking.recognising import load_early
        from ..trainer.once import train_once

        options.use_device(device)
        choice = engine, gaussians, denoise
        fetch_for_job(textures=True, tracking=engine == "live" or gaussians, vgg=vgg)
        load_early()
        compile_with_message(engine)
        keyframes = {index: with_projection(key) for index, key in keyframes.items()}
        plate, finished = Plate(clip, keyframes, whole=bool(layers)), out.picture_size(clip)
        with progress_bar("Learning the style") as tell:
            job, figures["train_steps"] = train_once(
                choice, plate.keys, controls, train_seconds, train_steps, preset, device, vgg, tell
            )
        if save_style:
            write_style(save_style, job.keyframes, job.weights, pins=False)
            print(f"Saved {save_style}. {HOLDS_A_PHOTO}")
        job = replace(job, show_tracking=show_tracking, backdrop=behind)
        job = replace(job, size=box and plate.size_in(finished))
        if layers_out:
            write = stack.enter_context(layers_out.like(clip, span))
            job = replace(job, on_layers=lambda given: write(resize(given[GAUSSIANS], clip.size)))
        pictures = job.spread(plate, span, workers) if cluster else job.pictures(plate, span)
        pictures = restored(plate, pictures, span, finished)
        figures |= rendering.render(pictures, clip, span, out, regions)
