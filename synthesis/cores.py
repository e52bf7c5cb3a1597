"""How many processor cores there are to work with."""

import os

import psutil

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1  # pyright: ignore[reportAttributeAccessIssue]
HALF_THE_CORES = max(1, min(4, (psutil.cpu_count(logical=False) or 1) // 2))
"""For a library that works beside the live picture. Its threads gain little beyond four."""
