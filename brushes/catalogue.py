"""Every brush. The window, the booth, the tablet and scripts all offer what is listed here."""

from typing import NamedTuple


class Brush(NamedTuple):
    about: str
    symbol: str
    """Its name among the Material Design Icons."""
    size: float
    """Pixels across, until the painter changes it."""
    medium: str | None
    """What it does to the paper: one of `dabs.MEDIA`. Fill has none."""
    lightest: float = 1.0
    """Its width at no pressure, as a share of its size."""
    leaning: float = 0.0
    """What it gains in width when it lies on its side, where it also presses less."""
    sample: str | None = None
    """The colour that its button is painted in. One that has none lays no paint of its own."""


BRUSHES = {
    "oil": Brush(
        "Mixes with wet paint, and drags it on (B)", "brush",
        size=24, medium="oil", lightest=0.55, leaning=0.5, sample="Ultramarine",
    ),
    "gouache": Brush(
        "Flat colour that covers whatever is under it", "brush-variant",
        size=24, medium="gouache", lightest=0.45, leaning=0.6, sample="Red",
    ),
    "watercolour": Brush(
        "A see-through wash, which bleeds into wet ones", "water",
        size=40, medium="watercolour", lightest=0.4, leaning=0.8, sample="Green",
    ),
    "crayon": Brush(
        "Catches on the paper's tooth. Press harder to fill it.", "grease-pencil",
        size=10, medium="crayon", lightest=0.7, leaning=1.8, sample="Violet",
    ),
    "ink": Brush(
        "A clean line that swells with pressure", "fountain-pen-tip",
        size=5, medium="ink", lightest=0.12, leaning=0.8, sample="Black",
    ),
    "pencil": Brush(
        "A grey, grainy line. Press to darken it, and tilt to shade.", "pencil",
        size=3, medium="pencil", lightest=0.55, leaning=4.0, sample="Black",
    ),
    "smudge": Brush(
        "Rubs paint along, as a finger does", "gesture-swipe",
        size=30, medium="smudge", lightest=0.7, leaning=0.5,
    ),
    "fill": Brush(
        "Fills an outline, or an area of one colour", "format-color-fill",
        size=1, medium=None,
    ),
    "eraser": Brush(
        "Takes paint off, with a sharp edge (E)", "eraser",
        size=24, medium="eraser", lightest=0.5, leaning=1.0,
    ),
    "soft eraser": Brush(
        "Thins paint away", "blur",
        size=60, medium="soft eraser", lightest=0.7, leaning=1.0,
    ),
}  # fmt: skip
MEDIA = tuple(name for name, brush in BRUSHES.items() if brush.sample)
"""Those that lay paint. Each can start a painting off."""
USUAL_SIZES = {name: brush.size for name, brush in BRUSHES.items()}
