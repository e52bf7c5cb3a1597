"""The checks behind `wetpaint doctor`. Each returns what it found, or raises how to mend it."""

import re
import secrets
import shutil
import subprocess
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from ..media.devices.cameras import Camera, list_cameras
from ..media.errors import WetpaintError, has_torch
from ..media.files import check_output
from ..media.installation import from_installer
from ..media.pictures.images import size_of
from ..media.processes import UNSEEN
from ..media.windows_refusals import why_refused
from ..pretrained.catalogue import VGG19, everyday_models, find, is_whole, names_of, remedy
from ..pretrained.litert import load_litert
from ..pretrained.tflite import has_litert
from ..protocol.codec import decode
from ..protocol.messages import Heartbeat, Refusal, Status
from ..protocol.transport import connect, send
from .store.places import upload_warning
from .training.embedded import EmbeddedTrainer
from .window_check import display_problem

LEAST_FREE_GB = 1.0
MAXWELL, TURING = 5.0, 7.5
"""The least compute capability for CUDA 12, and for CUDA 13."""


def check_cameras() -> str:
    """They are opened together, as a sitting does, since that is when a USB bus runs out."""
    if not (cameras := list_cameras()):
        raise WetpaintError(
            "No camera was found: plug one in, or use a phone's stream or a video file."
        )
    with ExitStack() as stack:
        found = []
        for info in cameras:
            camera = stack.enter_context(closing(Camera(info.identity, (1920, 1080))))
            found.append("{} ({}) at {}x{}".format(info.number, info.name, *size_of(camera.read())))
    return "; ".join(found)


def check_display() -> str:
    if problem := display_problem():
        raise WetpaintError(problem)
    return "A window can open."


def _ask_card(field: str) -> str:
    command = ["nvidia-smi", f"--query-gpu={field}", "--format=csv,noheader"]
    with suppress(OSError, subprocess.SubprocessError):
        return (
            subprocess.check_output(command, text=True, timeout=10, creationflags=UNSEEN)
            .partition("\n")[0]
            .strip()
        )
    return ""


def nvidia_card() -> str:
    return _ask_card("name")


def card_remedy(capability: str, cuda: str | None) -> str:
    """For a card that this build of PyTorch does not use. Empty if none would."""
    known = float(capability) if re.fullmatch(r"\d+\.\d", capability) else None
    if known is not None and known < MAXWELL:
        return ""
    if not cuda or (known is not None and known < TURING and float(cuda) >= 13):
        if from_installer():
            return "an installer has no CUDA, so install from the source, as the manual says"
        return "run `bootstrap.py --torch cuda`"
    return "update its driver"


def check_compute() -> str:
    if has_litert():
        load_litert()
    if not has_torch():
        return "PyTorch is not installed, so nothing is learnt. Portraits and films work."
    try:
        import torch

        from ..unet.devices import choose_device, device_trouble, fastest_dtype
        from ..unet.presets import best_for

        if trouble := device_trouble():
            raise WetpaintError(trouble)
        device = choose_device()
        torch.ones(8, device=device).sum().item()
    except (ImportError, OSError, RuntimeError) as error:
        raise WetpaintError(
            why_refused()
            or f"PyTorch does not run ({error}): update the graphics driver, or install again."
        ) from error
    card = "" if torch.cuda.is_available() else nvidia_card()
    if card and (remedy := card_remedy(_ask_card("compute_cap"), torch.version.cuda)):  # pyright: ignore
        raise WetpaintError(f"The {card} is not used, and training is slower for it: {remedy}.")
    precision = str(fastest_dtype(device)).removeprefix("torch.")
    return f"{device.type} in {precision}, with the {best_for(device.type).name} network."


def check_trainer(address: str | None) -> str:
    if not (address or has_torch()):
        return "There is none without PyTorch."
    with ExitStack() as stack:
        deadline = time.perf_counter() + (4 if address else 60)
        where = address or stack.enter_context(closing(EmbeddedTrainer())).address
        socket = stack.enter_context(connect(where, secrets.token_hex(16).encode()))
        while time.perf_counter() < deadline:
            send(socket, Heartbeat(1, 0, {}))
            match decode(socket.recv_multipart()) if socket.poll(300) else None:
                case Status(device=device):
                    return f"{address or 'The built-in trainer'} answers, and trains on {device}."
                case Refusal(reason=reason):
                    raise WetpaintError(reason)
    raise WetpaintError(f"No trainer answers at {where}: run `wetpaint serve` there.")


def check_models() -> str:
    paths = {model: find(model) for model in everyday_models()}
    if wrong := [model for model, path in paths.items() if not (path and is_whole(model, path))]:
        names = " and ".join(names_of(wrong))
        raise WetpaintError(
            f"Missing or damaged: {names}. With a network, {remedy(*wrong)}. Without one, run "
            "`wetpaint models get --to FOLDER` elsewhere, and name that folder in WETPAINT_MODELS."
        )
    if not has_torch():
        return "MediaPipe's models follow people. The others need PyTorch."
    textures = "VGG-19" if find(VGG19) else "ResNet-18"
    return (
        f"MediaPipe follows people, DINOv2 recognises the rest, and {textures} compares textures."
    )


def check_disk(folder: Path) -> str:
    check_output(folder, folder=True)
    if warning := upload_warning(folder):
        raise WetpaintError(warning)
    whole = folder.resolve()
    free = shutil.disk_usage(next(p for p in (whole, *whole.parents) if p.exists())).free / 1e9
    if free < LEAST_FREE_GB:
        raise WetpaintError(f"Only {free:.1f} GB is free for {folder}: delete or move some files.")
    return f"{free:.0f} GB is free for {folder}."
