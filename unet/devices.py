"""Choosing where, and at what precision, a network runs."""

import functools
import os
import threading
import time
from contextlib import AbstractContextManager, nullcontext

import cv2
import torch
from torch.nn import functional

from ..media.errors import WetpaintError
from ..synthesis.cores import HALF_THE_CORES
from .accelerators import DEVICE_VARIABLE
from .trial import trouble_with

_metal = threading.RLock()


def alone_on(device: torch.device) -> AbstractContextManager[object]:
    """Two threads in Metal at once can end the process (PyTorch's issue 197805)."""
    return _metal if device.type == "mps" else nullcontext()


def wanted_device(name: str = "auto") -> torch.device:
    name = os.environ.get(DEVICE_VARIABLE, name) if name == "auto" else name
    present = [f"cuda:{i}" for i in range(torch.cuda.device_count())]
    present = ["cuda", *present] if torch.cuda.is_available() else []
    present += ["mps", "cpu"] if torch.backends.mps.is_available() else ["cpu"]
    if name != "auto" and name not in present:
        raise WetpaintError(
            f'This machine has no device "{name}": choose auto or {" or ".join(present)}.'
        )
    return torch.device(present[0] if name == "auto" else name)


def device_trouble(name: str = "auto") -> str:
    if (device := wanted_device(name)).type == "cpu":
        return ""
    with alone_on(device):
        return trouble_with(device)


def choose_device(name: str = "auto") -> torch.device:
    """The CPU stands in for an accelerator that fails its trial."""
    return torch.device("cpu") if device_trouble(name) else wanted_device(name)


def prefer_device(name: str) -> None:
    """What auto means from now on, here and in a trainer that this process starts."""
    os.environ[DEVICE_VARIABLE] = str(wanted_device(name))


def _convolution_time(dtype: torch.dtype) -> float:
    image = torch.ones(1, 32, 64, 64, dtype=dtype).contiguous(memory_format=torch.channels_last)
    weight, times = torch.ones(32, 32, 3, 3, dtype=dtype), []
    for _ in range(8):
        start = time.perf_counter()
        functional.conv2d(image, weight)
        times.append(time.perf_counter() - start)
    return min(times)


@functools.cache
def fastest_dtype(device: torch.device) -> torch.dtype:
    """bfloat16 where the hardware has it; elsewhere it is emulated and far slower."""
    if device.type == "cuda":
        fast = torch.cuda.is_bf16_supported(including_emulation=False)
    elif device.type == "cpu":
        # The flag comes first so that a busy moment cannot change a machine's pictures.
        flagged = torch.cpu.get_capabilities().get("avx512_bf16", False)
        fast = flagged or _convolution_time(torch.bfloat16) < 0.7 * _convolution_time(torch.float32)
    else:
        fast = False
    return torch.bfloat16 if fast else torch.float32


def use_half_the_cores(opencv: bool = True) -> None:
    """For the calling thread. Threads that spin waiting for each other waste a shared core."""
    if opencv:
        cv2.setNumThreads(HALF_THE_CORES)
    torch.set_num_threads(HALF_THE_CORES)


def keep_own_threads() -> None:
    """A thread that has not used torch yet would take on another thread's count."""
    torch.set_num_threads(torch.get_num_threads())
