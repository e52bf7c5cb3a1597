"""An unfinished film's frames on disk, so that memory stays level and a render can go on."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from ...media.checkpoints import Checkpoints
from .steps import Carried, Packed


class Store:
    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.saved = Checkpoints(folder, fingerprint)

    def weights(self, learn: Callable[[], bytes | None]) -> bytes | None:
        """A film that is taken up again goes on with the network that it began with."""
        if (arrays := self.saved.get("weights")) is not None:
            return arrays["data"].tobytes()
        if data := learn():
            self.saved.put("weights", data=np.frombuffer(data, np.uint8))
        return data

    def put(self, stretch: str, indices: range, frames: list[Packed], last: Carried) -> None:
        for index, packed in zip(indices, frames, strict=True):
            self.saved.put(f"{stretch}-{index}", **packed._asdict())
        self.saved.put(stretch, index=np.array([indices[-1]]), field=last.field)

    def frame(self, stretch: str, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The paint, and its misfit at the tracker's size."""
        packed = Packed(**self.saved.need(f"{stretch}-{index}"))
        paint = np.asarray(cv2.imdecode(packed.png, cv2.IMREAD_UNCHANGED))
        return paint, packed.misfit.astype(np.float32)

    def last(self, stretch: str) -> tuple[int, Carried] | None:
        if (arrays := self.saved.get(stretch)) is None:
            return None
        index = int(arrays["index"][0])
        return index, Carried(self.frame(stretch, index)[0], arrays["field"])
