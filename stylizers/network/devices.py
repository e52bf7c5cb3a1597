"""Choosing where, and at what precision, a network runs."""

import functools
import time

import cv2
import psutil
import torch
from torch.nn import functional

from ...media.errors import WetpaintError


def choose_device(name: str = "auto") -> torch.device:
    present = [f"cuda:{i}" for i in range(torch.cuda.device_count())]
    present = ["cuda", *present] if torch.cuda.is_available() else []
    present += ["mps", "cpu"] if torch.backends.mps.is_available() else ["cpu"]
    if name != "auto" and name not in present:
        raise WetpaintError(
            f'This machine has no device "{name}": choose auto or {" or ".join(present)}.'
        )
    return torch.device(present[0] if name == "auto" else name)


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
        flagged = torch.cpu._is_avx512_bf16_supported()
        fast = flagged or _convolution_time(torch.bfloat16) < 0.7 * _convolution_time(torch.float32)
    else:
        fast = False
    return torch.bfloat16 if fast else torch.float32


def use_half_the_cores(opencv: bool = True) -> None:
    """For the calling thread. Threads that spin waiting for each other waste a shared core."""
    threads = max(1, min(4, (psutil.cpu_count(logical=False) or 1) // 2))
    if opencv:
        cv2.setNumThreads(threads)
    torch.set_num_threads(threads)


def keep_own_threads() -> None:
    """A thread that has not used torch yet would take on another thread's count."""
    torch.set_num_threads(torch.get_num_threads())
