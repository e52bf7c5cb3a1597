"""The live picture as a camera for other programs."""

import importlib
import sys
from collections.abc import Callable
from typing import Any, Self

from ...media.errors import WetpaintError
from ...media.pictures.images import size_of
from ...media.pictures.sizes import letterboxed
from ..notices import News
from ..pipeline.picture import Picture
from ..threads import Latest, Stage

RATE = 30
TO_INSTALL = {
    "win32": "install OBS Studio from obsproject.com, and leave its own virtual camera off",
    "darwin": "install OBS Studio from obsproject.com, and in it start and stop the virtual "
    "camera once",
    "linux": "install the package v4l2loopback-dkms, and run: "
    "sudo modprobe v4l2loopback exclusive_caps=1",
}


def missing(platform: str = sys.platform) -> str:
    remedy = TO_INSTALL.get(platform, TO_INSTALL["linux"])
    return f"Wetpaint needs a virtual camera to be your webcam. To get one, {remedy}"


class Webcam:
    def __init__(self, pictures: Latest[Picture], tell: Callable[[str], None]) -> None:
        self._pictures = pictures
        self._tell = tell
        self._last: Picture | None = None
        self._camera: Any = None
        self._stage: Stage | None = None

    @property
    def on(self) -> bool:
        return self._stage is not None

    @property
    def problem(self) -> str:
        return stage.problem if (stage := self._stage) else ""

    def _open(self, picture: Picture) -> Any:
        width, height = (max(4, side - side % 4) for side in size_of(picture.pixels))
        try:
            self._camera = importlib.import_module("pyvirtualcam").Camera(width, height, RATE)
        except (ImportError, RuntimeError) as error:
            raise WetpaintError(missing()) from error
        return self._camera

    def _send(self) -> None:
        if (picture := self._pictures.after(self._last)) is None:
            return
        self._last = picture
        camera = self._camera or self._open(picture)
        camera.send(letterboxed(picture.image, (camera.width, camera.height)))

    def start(self, insist: bool = False) -> Self:
        """If it is to `insist`, a camera that is missing is a lasting problem, and no error."""
        if not (insist or self.on):
            if (picture := self._pictures.item) is None:
                raise WetpaintError(
                    "There is no picture to send: choose a camera or a video first."
                )
            self._open(picture)
            self._tell(News(f'In your call, choose the camera "{self._camera.device}".'))
        self._stage = self._stage or Stage("virtual camera", self._send)
        return self

    def toggle(self) -> None:
        if self.on:
            self.close()
        else:
            self.start()

    def close(self) -> None:
        stage, self._stage = self._stage, None
        if stage:
            stage.stop()
        camera, self._camera = self._camera, None
        if camera:
            camera.close()
