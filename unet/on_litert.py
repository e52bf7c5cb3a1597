"""The live network on LiteRT, which is quicker on a CPU than PyTorch, and loads at once."""

import importlib
import math
import threading
from collections.abc import Mapping
from typing import Any

import cv2
import numpy as np
import safetensors.numpy

from ..media.errors import WetpaintError
from ..media.pictures.images import Size, size_of
from ..pretrained.litert import interpreter_of
from ..synthesis.cores import HALF_THE_CORES
from ..synthesis.folding import centre, unfolded
from .auxiliary import GAUSSIANS, NOTHING
from .drafts import COVERAGE_GAIN, RIM, Draft
from .live_net import convolutions, folded_answer
from .presets import Preset
from .versions import DAMAGED, named_layers, preset_of

FILE_IDENTIFIER = b"TFL3"
SCHEMA_VERSION = 3
KEPT_TIMES = 1.5
"""Each size of picture needs an interpreter, which takes a quarter of a run's time to make.
Those that were used last are kept, up to so many times the pixels of the largest."""


class _Graph:
    """A runtime of `live_net` that writes it down in LiteRT's schema.

    Tensors are (1, H, W, C) float32, and go by their numbers.
    """

    def __init__(self, weights: Mapping[str, np.ndarray], widths: tuple[int, ...]) -> None:
        self._convolutions = convolutions(widths)
        self._schema: Any = importlib.import_module("ai_edge_litert.schema_py_generated")
        self._weights = weights
        self._model = self._schema.ModelT()
        self._graph = self._schema.SubGraphT()
        self._graph.tensors, self._graph.operators = [], []
        self._model.version = SCHEMA_VERSION
        self._model.subgraphs = [self._graph]
        self._model.buffers = [self._schema.BufferT()]
        self._model.operatorCodes = []

    def tensor(self, *shape: int, data: np.ndarray | None = None) -> int:
        tensor = self._schema.TensorT()
        tensor.shape, tensor.name = list(shape), f"t{len(self._graph.tensors)}"
        if data is not None:
            buffer = self._schema.BufferT()
            buffer.data = np.frombuffer(data.tobytes(), np.uint8)
            tensor.buffer = len(self._model.buffers)
            tensor.type = getattr(self._schema.TensorType, data.dtype.name.upper())
            self._model.buffers.append(buffer)
        self._graph.tensors.append(tensor)
        return len(self._graph.tensors) - 1

    def _constant(self, data: np.ndarray) -> int:
        return self.tensor(*data.shape, data=data)

    def _operator(
        self, name: str, options: str, inputs: list[int], shape: list[int], **settings: int
    ) -> int:
        code, operator = self._schema.OperatorCodeT(), self._schema.OperatorT()
        code.builtinCode = code.deprecatedBuiltinCode = getattr(self._schema.BuiltinOperator, name)
        operator.opcodeIndex = len(self._model.operatorCodes)
        operator.inputs, operator.outputs = inputs, [self.tensor(*shape)]
        operator.builtinOptionsType = getattr(self._schema.BuiltinOptions, options)
        operator.builtinOptions = getattr(self._schema, f"{options}T")()
        for setting, value in settings.items():
            setattr(operator.builtinOptions, setting, value)
        self._model.operatorCodes.append(code)
        self._graph.operators.append(operator)
        return operator.outputs[0]

    def conv(self, name: str, x: int, relu: bool = True) -> int:
        stride = self._convolutions[name].stride
        kernel = self._weights[f"{name}.weight"].transpose(0, 2, 3, 1)
        inputs = [x, self._constant(kernel), self._constant(self._weights[f"{name}.bias"])]
        _, height, width, _ = self._graph.tensors[x].shape
        shape = [1, height // stride, width // stride, len(kernel)]
        settings = {"strideW": stride, "strideH": stride, "fusedActivationFunction": int(relu)}
        return self._operator("CONV_2D", "Conv2DOptions", inputs, shape, **settings)

    def sum(self, a: int, b: int) -> int:
        shape = self._graph.tensors[a].shape
        return self._operator("ADD", "AddOptions", [a, b], shape, fusedActivationFunction=1)

    def doubled(self, x: int) -> int:
        _, height, width, depth = self._graph.tensors[x].shape
        inputs = [x, self._constant(np.array([2 * height, 2 * width], np.int32))]
        shape = [1, 2 * height, 2 * width, depth]
        return self._operator(
            "RESIZE_BILINEAR", "ResizeBilinearOptions", inputs, shape, halfPixelCenters=True
        )

    def flatbuffer(self, inputs: list[int], output: int) -> bytes:
        self._graph.inputs, self._graph.outputs = inputs, [output]
        builder = importlib.import_module("flatbuffers").Builder()
        builder.Finish(self._model.Pack(builder), FILE_IDENTIFIER)
        return bytes(builder.Output())


def _in_levels(weights: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The same network, with its last layer as `unfolded` takes it."""
    gains = np.repeat(np.array([127.5, 127.5, 127.5, COVERAGE_GAIN], np.float32), 4)
    by_pixel = np.arange(16).reshape(4, 4).T.ravel()
    return weights | {
        "last.weight": (weights["last.weight"] * gains[:, None, None, None])[by_pixel],
        "last.bias": (weights["last.bias"] * gains + np.float32(127.5))[by_pixel],
    }


def _model(weights: dict[str, np.ndarray], widths: tuple[int, ...], size: Size) -> bytes:
    width, height = size
    graph = _Graph(_in_levels(weights), widths)
    inputs = [graph.tensor(1, height, width, 3), graph.tensor(1, height // 4, width // 4, 3)]
    return graph.flatbuffer(inputs, folded_answer(graph, widths, *inputs))


def _tensors(data: bytes, preset: Preset) -> dict[str, np.ndarray]:
    """Kernels trust their shapes, and the file may be a stranger's."""
    tensors = safetensors.numpy.load(data)
    for name, (inputs, outputs, side, _) in convolutions(preset.widths).items():
        for part, shape in ("weight", (outputs, inputs, side, side)), ("bias", (outputs,)):
            tensor = tensors[f"{name}.{part}"]
            if tensor.shape != shape or tensor.dtype != np.float32 or not np.isfinite(tensor).all():
                raise ValueError(name)
    return tensors


def are_sound(data: bytes) -> bool:
    """Whether these are whole weights of a live network."""
    try:
        named_layers(data)
        return bool(_tensors(data, preset_of(data)))
    except (safetensors.SafetensorError, LookupError, ValueError, WetpaintError):
        return False


class OnLiteRT:
    def __init__(self, data: bytes, preset: Preset) -> None:
        self._preset, self._lock = preset, threading.Lock()
        self._interpreters: dict[Size, Any] = {}
        try:
            self._weights = _tensors(data, preset)
            self.layers = named_layers(data)
            self._interpreter((preset.stride, preset.stride))
        except (safetensors.SafetensorError, LookupError, ValueError, RuntimeError) as error:
            raise WetpaintError(DAMAGED) from error

    def _interpreter(self, size: Size) -> Any:
        if not (interpreter := self._interpreters.pop(size, None)):
            model = _model(self._weights, self._preset.widths, size)
            interpreter = interpreter_of(model, HALF_THE_CORES)
        kept = self._interpreters
        kept[size] = interpreter
        while sum(map(math.prod, kept)) > KEPT_TIMES * max(map(math.prod, kept)):
            del kept[next(iter(kept))]
        return interpreter

    def draft(self, image: np.ndarray, layers: Mapping[str, np.ndarray]) -> Draft:
        height, width = image.shape[:2]
        below, right = (-(side + 2 * RIM) % self._preset.stride for side in (height, width))
        image = cv2.copyMakeBorder(image, RIM, RIM + below, RIM, RIM + right, cv2.BORDER_REPLICATE)
        cells = np.full((len(image) // 4, image.shape[1] // 4, 3), NOTHING, np.uint8)
        if GAUSSIANS in layers:
            inner = cv2.resize(layers[GAUSSIANS], (-(-width // 4), -(-height // 4)))
            cells[RIM // 4 :, RIM // 4 :][: len(inner), : inner.shape[1]] = inner
        with self._lock:
            interpreter = self._interpreter(size_of(image))
            centre(interpreter.tensor(0)()[0], image, 127.5)
            centre(interpreter.tensor(1)()[0], cells, float(NOTHING))
            interpreter.invoke()
            folds = interpreter.tensor(interpreter.get_output_details()[0]["index"])
            return Draft(unfolded(folds()[0], RIM, width, height))
