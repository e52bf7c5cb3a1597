import importlib
from contextlib import suppress

from ..media.errors import has_torch
from .reporting import progress_bar

LOADED = ".client.ui.gallery.installation", ".client.phone.studio_page", ".pretrained.fetching"
"""Loading them once leaves their byte code on disk."""
HALF_WAY = 40
"""Nobody knows beforehand how many functions will be compiled. The bar is half full at this."""


def prepare() -> None:
    """Prepare the brushes for this computer now, so that the first start is like any other."""
    from numba.core import event

    from ..brushes.strokes import compile_brushes
    from ..stylizers.engines import compile_kernels
    from ..stylizers.video.rendering import compile_film

    with progress_bar("Preparing the brushes", lines=True) as tell:

        class Counter(event.Listener):
            count = 0

            def on_start(self, event: object) -> None:
                """Only those that are done count."""

            def on_end(self, event: object) -> None:
                self.count += 1
                tell(self.count / (self.count + HALF_WAY))

        with event.install_listener("numba:compile", Counter()):
            for engine in ["live", "face", *["network"] * has_torch()]:
                compile_kernels(engine)
            compile_film()
            compile_brushes()
        for name in (*LOADED, *[".trainer.server"] * has_torch()):
            with suppress(ImportError):  # A trainer's machine may lack Qt's libraries.
                importlib.import_module(name, "wetpaint")
