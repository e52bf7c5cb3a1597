"""The finished parts of a long job, kept on disk so that it can go on after an interruption."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import safetensors.numpy
from safetensors import SafetensorError

from .errors import WetpaintError
from .files import write_atomically

FORMAT = 1


def fingerprint(*parts: object) -> str:
    """Of arrays by content, files and folders by size and date, and the rest as they print."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, Path) and part.exists():
            files = sorted(part.glob("[!.]*")) if part.is_dir() else [part]
            part = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return digest.hexdigest()


def folder_beside(output: Path) -> Path:
    return output.resolve().with_name(f".{output.resolve().name}.unfinished-parts")


class Checkpoints:
    def __init__(self, folder: Path, job: str) -> None:
        """What another job left in the folder is cleared out."""
        self._folder, stamp, mark = folder, folder / "job.txt", f"{FORMAT} {job}".encode()
        if not stamp.exists() or stamp.read_bytes() != mark:
            self.clear()
            write_atomically(stamp, mark)

    def put(self, name: str, **arrays: np.ndarray) -> None:
        whole = {key: np.ascontiguousarray(array) for key, array in arrays.items()}
        write_atomically(self._folder / f"{name}.part", safetensors.numpy.save(whole))

    def has(self, name: str) -> bool:
        return (self._folder / f"{name}.part").exists()

    def get(self, name: str) -> dict[str, np.ndarray] | None:
        return self.need(name) if self.has(name) else None

    def need(self, name: str) -> dict[str, np.ndarray]:
        try:
            return safetensors.numpy.load((self._folder / f"{name}.part").read_bytes())
        except (OSError, SafetensorError) as error:
            self.clear()
            raise WetpaintError(
                f"The unfinished work in {self._folder} was damaged: run this again to redo it."
            ) from error

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
