"""What has been learnt from a project's paintings."""

import threading
from pathlib import Path

from ...media.files import cannot_write, unused_name, write_atomically


class StoredWeights:
    def __init__(self, folder: Path) -> None:
        self._file = folder / "style.safetensors"
        self.data = self._file.read_bytes() if self._file.exists() else None
        """The newest. A trainer's link replaces them."""
        self._saved = self.data
        self._passing = False
        self._lock = threading.Lock()

    def start_over(self, passing: bool) -> None:
        """From none, with weights that are `passing` and never saved. Or else from the saved."""
        with self._lock:
            self._passing = passing
            self.data = None if passing else self._saved

    def set_aside(self) -> Path:
        with self._lock:
            try:
                aside = unused_name(self._file.with_name("style-set-aside.safetensors"))
                self._file.rename(aside)
            except OSError as error:
                raise cannot_write(self._file, error) from error
            self.data = self._saved = None
            return aside

    def save(self) -> None:
        with self._lock:
            data = self.data
            if data and data is not self._saved and not self._passing:
                write_atomically(self._file, data)
                self._saved = data
