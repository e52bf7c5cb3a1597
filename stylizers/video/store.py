"""An unfinished film's frames on disk, so that memory stays level and a render can go on."""

from pathlib import Path

import cv2
import numpy as np

from ...media.checkpoints import Checkpoints
from .steps import Carried


class Store:
    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.saved = Checkpoints(folder, fingerprint)

    def put(self, run: str, index: int, carried: Carried) -> None:
        png = cv2.imencode(".png", carried.paint)[1]
        error = cv2.imencode(".png", (10 * np.log1p(carried.error)).astype(np.uint8))[1]
        self.saved.put(f"{run}-{index}", paint=png, error=error)
        self.saved.put(run, index=np.array([index]), field=carried.field)

    def frame(self, run: str, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The paint and its error."""
        arrays = self.saved.need(f"{run}-{index}")
        paint, error = (
            np.asarray(cv2.imdecode(arrays[name], cv2.IMREAD_UNCHANGED))
            for name in ("paint", "error")
        )
        return paint, np.expm1(error / np.float32(10))

    def last(self, run: str) -> tuple[int, Carried] | None:
        if (arrays := self.saved.get(run)) is None:
            return None
        index = int(arrays["index"][0])
        return index, Carried(*self.frame(run, index), arrays["field"])
