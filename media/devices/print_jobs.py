"""Giving a PDF to CUPS, and following the job to its end."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from enum import Enum, auto
from pathlib import Path

from ..errors import WetpaintError
from .printers import ANSWER_S

ENDED_JOBS, CANCELLED, ABORTED = 1, 7, 8
"""CUPS_WHICHJOBS_COMPLETED, and two of RFC 8011's job states."""
OUT_OF_REACH = (
    r"unavailable|unreachable|not responding|Unable to (locate|connect)|Waiting for printer"
)
"""A printer that is off has no state of its own. Its backend says this, in the job's language."""


class Progress(Enum):
    WAITING = auto()
    UNREACHABLE = auto()
    PRINTED = auto()
    LOST = auto()
    """It was cancelled or aborted."""


ENDED = Progress.PRINTED, Progress.LOST


def has_cups() -> bool:
    return sys.platform != "win32" and shutil.which("lp") is not None


def _run(*command: str) -> subprocess.CompletedProcess[str]:
    # On a Mac, CUPS takes the user's own language unless SOFTWARE is set.
    env = os.environ | {"LC_ALL": "C", "LC_MESSAGES": "C", "LANG": "C", "SOFTWARE": "Wetpaint"}
    try:
        return subprocess.run(
            command, env=env, capture_output=True, text=True, errors="replace", timeout=ANSWER_S
        )
    except (OSError, subprocess.TimeoutExpired):
        return subprocess.CompletedProcess(command, 1, "", "the print server does not answer")


def send(file: Path, printer: str, paper: str) -> str:
    """At its own size, in the middle of the paper. Returns the job's name."""
    options = "-o", f"media={paper}", "-o", "print-scaling=none", "-o", "sides=one-sided"
    done = _run(
        "lp",
        *(["-d", printer] if printer else []),
        "-t",
        "Wetpaint",
        *options,
        "--",
        str(file.resolve()),
    )
    if done.returncode or not (job := re.search(r"\S+-\d+", done.stdout)):
        cause = done.stderr.strip().removeprefix("lp: ").removeprefix("Error - ").rstrip(".")
        raise WetpaintError(f"The {printer or 'default'} printer did not take the sheet ({cause})")
    return job[0]


class _Job(ctypes.Structure):
    """cups_job_t."""

    _fields_ = (
        ("id", ctypes.c_int),
        ("names", ctypes.c_char_p * 4),
        ("state", ctypes.c_int),
        ("size_and_priority", ctypes.c_int * 2),
        ("times", ctypes.c_ssize_t * 3),
    )


def _ended_badly(job: str) -> bool:
    """lpstat says the same of a job that was printed and of one that was cancelled meanwhile."""
    try:
        cups = ctypes.CDLL("libcups.2.dylib" if sys.platform == "darwin" else "libcups.so.2")
    except OSError:
        return False
    printer, _, number = job.rpartition("-")
    if server := os.environ.get("CUPS_SERVER"):  # The library reads it only once on each thread.
        cups.cupsSetServer(server.encode())
    jobs = ctypes.POINTER(_Job)()
    count = max(0, cups.cupsGetJobs(ctypes.byref(jobs), printer.encode(), 0, ENDED_JOBS))
    states = [jobs[n].state for n in range(count) if jobs[n].id == int(number)]
    cups.cupsFreeJobs(count, jobs)
    return any(state in (CANCELLED, ABORTED) for state in states)


def progress_of(job: str) -> Progress:
    """While the print server is away, a job still waits."""
    if (listed := _run("lpstat", "-l", "-o")).returncode:
        return Progress.WAITING
    if re.search(rf"^{re.escape(job)} ", listed.stdout, re.M):
        # It may wait behind another job, whose trouble is then its own.
        queue = re.findall(
            rf"^{re.escape(job.rpartition('-')[0])}-\d+ .*\n\s+Status:(.*)", listed.stdout, re.M
        )
        return Progress.UNREACHABLE if re.search(OUT_OF_REACH, "".join(queue)) else Progress.WAITING
    return Progress.LOST if _ended_badly(job) else Progress.PRINTED


def cancel(job: str) -> bool:
    return not _run("cancel", job).returncode or progress_of(job) in ENDED
