"""How kernels are compiled, and the primitives that they share."""

import functools
import hashlib
import importlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

Records = Any
"""A structured array. In a kernel, its elements' fields are attributes."""
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
"""An unsigned index spares the check for counting from the end."""

# Numba's cache notices a change only in a kernel's own file, not in the kernels that it calls.
_sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_cache = platformdirs.user_cache_path("wetpaint") / hashlib.sha256(_sources).hexdigest()[:12]
_loading = threading.RLock()


@functools.cache
def _numba() -> Any:
    """Taught that a kernel which another calls stands for its dispatcher."""
    numba: Any = importlib.import_module("numba")
    typeof: Any = importlib.import_module("numba.extending").typeof_impl
    typeof.register(_Kernel, lambda kernel, context: typeof(kernel.dispatcher, context))
    return numba


@functools.cache
def _uncounted() -> type:
    """Numba's compiler without reference counting. With it, the brushes take four times as long."""
    from numba.core.compiler import Compiler

    class Uncounted(Compiler):
        def __init__(self, *arguments: Any) -> None:
            *_, flags, _ = arguments
            flags.nrt = False
            super().__init__(*arguments)

    return Uncounted


class _Kernel:
    """Numba takes 150 MB, so a process loads it only once it calls a kernel."""

    def __init__(self, function: Callable[..., Any], counted: bool = True, **options: Any) -> None:
        self._function = function
        self._counted = counted
        self._options = options
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        with _loading:
            if self._dispatcher is None:
                numba = _numba()
                theirs = numba.config.CACHE_DIR
                numba.config.CACHE_DIR = str(Path(theirs) / _cache.name if theirs else _cache)
                try:
                    own = {} if self._counted else {"pipeline_class": _uncounted()}
                    options = self._options | own
                    jit = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
                    self._dispatcher = jit(self._function)
                finally:
                    numba.config.CACHE_DIR = theirs
        return self._dispatcher

    def __call__(self, *arguments: Any) -> Any:
        return (self._dispatcher or self.dispatcher)(*arguments)


def _compile(function: F, **options: Any) -> F:
    return cast(F, _Kernel(function, **options))


def kernel(function: F) -> F:
    return _compile(function, fastmath=True)


def exact_kernel(function: F) -> F:
    """For one that must stay within its arrays whatever numbers it is given."""
    return _compile(function)


def inline(function: F) -> F:
    """For helpers in inner loops. Without reference counting, passing arrays costs nothing."""
    return _compile(function, fastmath=True, forceinline=True, counted=False)


@inline
def scramble(a: int, b: int, c: int) -> int:
    """31 well-mixed bits. Kernels draw from this, so that no result depends on hidden state."""
    h = (a * 73856093 ^ b * 19349663 ^ c * 83492791) & 0xFFFFFFFF
    h = ((h ^ (h >> 16)) * 0x45D9F3B) & 0xFFFFFFFF
    h = ((h ^ (h >> 16)) * 0x45D9F3B) & 0xFFFFFFFF
    return (h ^ (h >> 16)) & 0x7FFFFFFF


@inline
def clamp(value: int, length: int) -> int:
    return min(max(value, 0), length - 1)


@inline
def nearest(value: float) -> int:
    return int(np.floor(value + 0.5))


@inline
def sample(field: np.ndarray, x: float, y: float) -> tuple[float, float]:
    """An (h, w, 2) field, interpolated bilinearly and held constant beyond its edge."""
    height, width = field.shape[0], field.shape[1]
    x, y = min(max(x, 0.0), width - 1.0), min(max(y, 0.0), height - 1.0)
    left, top = int(x), int(y)
    right, bottom = min(left + 1, width - 1), min(top + 1, height - 1)
    u, v = x - left, y - top
    a, b, c, d = (1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v
    upper_x, upper_y = a * field[top, left, 0], a * field[top, left, 1]
    return (
        upper_x
        + b * field[top, right, 0]
        + c * field[bottom, left, 0]
        + d * field[bottom, right, 0],
        upper_y
        + b * field[top, right, 1]
        + c * field[bottom, left, 1]
        + d * field[bottom, right, 1],
    )
