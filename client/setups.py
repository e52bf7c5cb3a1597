"""The ways to work that the studio opens with, and which cameras each plainly means."""

import re

from ..media.devices.cameras import CameraInfo
from ..media.errors import WetpaintError

SETUPS = {
    "screen": ("Just this computer", "Paint right here, with a mouse, a pen or a finger."),
    "one": ("One camera", "Paint on paper, then hold it up or use your phone."),
    "two": ("Two cameras", "A second camera above the desk shows each stroke."),
    "video": ("A video file", "Paint one frame, and the whole clip follows."),
    "program": ("A paint program", "Paint in Krita, Photoshop or the like, and save."),
}
"""Each one's title, and a sentence about it."""
NO_PICTURE = re.compile(r"\bIR\b|infrared|virtual|\bOBS\b|loopback|dummy|desk view", re.I)
BUILT_IN = re.compile(r"facetime|macbook|integrated|built-?in|internal|front|user.?facing", re.I)


def obvious_cameras(cameras: list[CameraInfo], count: int) -> list[str] | None:
    """For the scene and then the paper, or None if the user has to choose."""
    real = [camera for camera in cameras if not NO_PICTURE.search(camera.name)] or cameras
    if len(real) < count:
        found = "Only one camera was" if real else "No camera was"
        remedy = "choose One camera" if real else "choose a video file"
        raise WetpaintError(f"{found} found: plug one in, or {remedy}.")
    real.sort(key=lambda camera: not BUILT_IN.search(camera.name))
    plain = count == 1 or (len(real) == 2 and sum(bool(BUILT_IN.search(c.name)) for c in real) == 1)
    return [camera.identity for camera in real[:count]] if plain else None
