"""Running a .tflite model: on LiteRT, or on OpenCV where LiteRT has no package."""

import functools
import importlib.util
import os
import threading
from pathlib import Path

import cv2
import numpy as np

from ..media.errors import WetpaintError
from .catalogue import FAR_DETECTOR, Model, find, is_whole, remedy
from .litert import interpreter_of

if cv2.__version__.startswith("5.0."):
    # Macs before macOS 15 get this version, whose new engine drops a network's second output.
    os.environ.setdefault("OPENCV_FORCE_DNN_ENGINE", "1")


class _OnLiteRT:
    def __init__(self, data: bytes) -> None:
        self._interpreter = interpreter_of(data, threads=1)
        self._input = self._interpreter.get_input_details()[0]["index"]
        self._outputs = {o["name"]: o["index"] for o in self._interpreter.get_output_details()}

    def __call__(self, image: np.ndarray) -> dict[str, np.ndarray]:
        self._interpreter.set_tensor(self._input, image[None])
        self._interpreter.invoke()
        return {name: self._interpreter.get_tensor(index) for name, index in self._outputs.items()}


class _OnOpenCV:
    def __init__(self, data: bytes) -> None:
        self._data = np.frombuffer(data, np.uint8)  # The network reads its weights from here.
        self._net = cv2.dnn.readNetFromTFLite(self._data)

    def __call__(self, image: np.ndarray) -> dict[str, np.ndarray]:
        names = self._net.getUnconnectedOutLayersNames()
        self._net.setInput(np.ascontiguousarray(image.transpose(2, 0, 1)[None]))
        return dict(zip(names, map(np.array, self._net.forward(names)), strict=True))


class TfliteNetwork:
    def __init__(self, model: Model, path: Path, litert: bool) -> None:
        # Both runtimes trust the offsets in a file, and a damaged one can end the process.
        if not is_whole(model, path):
            raise WetpaintError(f"The model in {path} is damaged: {remedy(model)}.")
        self._run, self._lock = (
            (_OnLiteRT if litert else _OnOpenCV)(path.read_bytes()),
            threading.Lock(),
        )

    def __call__(self, crop: np.ndarray, low: float = 0.0) -> dict[str, np.ndarray]:
        """The outputs by name, for an RGB crop whose levels are scaled from `low` to 1."""
        image = crop * np.float32((1 - low) / 255)
        with self._lock:
            return self._run(image + np.float32(low) if low else image)


@functools.cache
def has_litert() -> bool:
    return importlib.util.find_spec("ai_edge_litert") is not None


def can_run(model: Model) -> bool:
    """OpenCV cannot read the far detector's sparse weights."""
    return find(model) is not None and (has_litert() or model is not FAR_DETECTOR)


@functools.cache
def _found(model: Model, _folder: str | None, litert: bool) -> TfliteNetwork:
    if (path := find(model)) is None:
        raise WetpaintError(f"The model for {model.use.lower()} is absent: {remedy(model)}.")
    return TfliteNetwork(model, path, litert)


def network(model: Model) -> TfliteNetwork:
    """Once it has been loaded, the disk is not asked again."""
    return _found(model, os.environ.get("WETPAINT_MODELS"), has_litert())
