"""What has been learnt from one style's paintings."""

import threading
from pathlib import Path

from ...media.files import cannot_write, unused_name, write_atomically


class StoredWeights:
    def __init__(self, file: Path | None) -> None:
        """With no `file`, they are never saved."""
        self._file = file
        self.data = file.read_bytes() if file and file.exists() else None
        """The newest. A trainer's link replaces them."""
        self._saved = self.data
        self._lock = threading.Lock()

    def set_aside(self) -> Path | None:
        with self._lock:
            aside = self._file and unused_name(self._file.with_stem(f"{self._file.stem}-set-aside"))
            try:
                if self._file and aside:
                    self._file.rename(aside)
            except OSError as error:
                raise cannot_write(aside or Path(), error) from error
            self.data = self._saved = None
            return aside

    def save(self) -> None:
        with self._lock:
            data = self.data
            if self._file and data and data is not self._saved:
                write_atomically(self._file, data)
                self._saved = data
