"""What every engine is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Literal, Protocol, runtime_checkable

import numpy as np

from ..media.errors import WetpaintError
from ..media.paintings.backdrops import Backdrop
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size
from ..media.pictures.pixels import Pixels
from ..pretrained.catalogue import Model, everyday_models
from ..scheduling.relay import Stages
from ..unet.auxiliary import Auxiliaries

if TYPE_CHECKING:
    from ..analysis.styles import StyleAnalysis
    from ..tracking.overlay import Tracking
    from ..unet.inference import Network


BOIL_HOLD = 3
"""Frames for which one drawing is held, as when animating on threes."""


class OutOfRange(WetpaintError, ValueError):
    """It is a ValueError too, which is what tells msgspec that a stored value is wrong."""


@dataclass(frozen=True)
class Controls:
    """The artist's controls, each from 0 to 1."""

    stroke_size: float = 0.5
    """How large the copied pieces of the painting are."""
    faithfulness: float = 0.5
    """How closely the picture follows the scene where it differs from the keyframes."""
    boil: float = 0.0
    """How much strokes tremble, as if each frame were drawn anew."""
    likeness: float = 0.5
    """The face engine's balance, from the portrait's look to the sitter's."""
    whole: bool = False
    """The face engine moves the whole painting, and does not blend its face into the video."""
    person: bool = False
    """Unless `whole`, it paints the whole person on the portrait's background."""

    @property
    def strictness(self) -> float:
        """How readily carried paint gives way where the scene differs from its keyframe."""
        return 2 ** (2 * self.faithfulness - 1)

    @property
    def proportions(self) -> float:
        """How far painted faces take the sitters' shape. Even at the least, an expression shows."""
        return min(1.0, 0.5 + self.faithfulness)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (isinstance(value, Real) and 0 <= float(value) <= 1):
                raise OutOfRange(f"{name} cannot be {value!r}: give a number from 0 to 1.")


@dataclass(frozen=True, eq=False)
class Portrait:
    image: np.ndarray
    points: np.ndarray
    """Its face's landmarks. New paint on the same face comes with the very same array."""
    revision: int = 0
    photo: np.ndarray | None = None
    """What it was painted over, if that is known."""

    @cached_property
    def keyframe(self) -> Keyframe:
        return Keyframe(0, self.image, self.image, np.full(self.image.shape[:2], 255, np.uint8))


@dataclass(frozen=True, eq=False)
class Style:
    """All that an engine paints with."""

    keyframes: Mapping[int, Keyframe] = field(default_factory=dict)
    """Only those with paint on them, or for a staged engine with paint pinned to them."""
    network: "Network | None" = None
    learnt: int = 0
    """The highest painting revision that the network has been trained on."""
    controls: Controls = Controls()
    portrait: Portrait | None = None
    detail: float = 1.0
    """From 0 to 1: scales the size that is drawn, to hold the frame rate on a slow machine."""
    size: Size | None = None
    """Of the live engine's picture, if not the frame's. It has the frame's shape."""
    stride: int = 1
    """One frame in so many is tracked. The picture is carried along the flow to the others."""
    pinned: Mapping[int, Keyframe] = field(default_factory=dict)
    """Those with pinned paint, which is drawn over the picture of an engine that is not staged."""
    upcoming: Keyframe | None = None
    """The one that is likely to be painted next. Its first stroke need not wait for its people."""
    newest: Callable[[], Mapping[int, Keyframe]] = dict
    """The keyframes as they are by now. A stroke shows in a frame that is already under way."""
    backdrop: Backdrop = field(default_factory=Backdrop)
    origin: Literal["footage", "project", "file"] = "footage"
    """Where it was painted: on these very frames, in this studio, or anywhere at all."""
    pins_travel: bool = False
    """Whether its things are shown in another room too."""
    peopled: bool = True
    """Whether people are to be expected. If not, a style from elsewhere paints all of a frame."""
    analysis: "StyleAnalysis | None" = None
    """What has been worked out from it, if that is kept outside the engine."""

    @property
    def paintings(self) -> Mapping[int, Keyframe]:
        """The keyframes, or in their place the portrait."""
        return {0: self.portrait.keyframe} if self.portrait else self.keyframes

    def drawn_size(self, frame: Size, least: Size) -> Size:
        width, height = (round(self.detail * side) for side in self.size or frame)
        return max(width, least[0]), max(height, least[1])


@dataclass(frozen=True, eq=False)
class Painted(Pixels):
    revision: int | None = None
    """The newest painting revision that it shows. None if it is the plain frame."""
    uncovered: np.ndarray | None = None
    """A small mask of what no painting covers, if the engine can tell."""
    tracking: "Tracking | None" = None
    paint: np.ndarray | None = None
    """Its RGBA paint without any things, if the engine has that."""
    settled: bool = True
    """Whether all the analysis that it needs was ready."""
    matte: np.ndarray | None = None
    """uint8, of any size: the people, if the engine has cut them out."""


@dataclass(frozen=True)
class Needs:
    """What the studio must provide for an engine, and show beside it."""

    controls: tuple[str, ...] = ()
    """The fields of Controls that it uses."""
    trainer: bool = False
    live: bool = False
    """Its network is the preset's live one."""
    layers: Auxiliaries = ()
    """The auxiliary layers that its network is trained with."""
    portrait: bool = False
    """It paints from one portrait, and not from the keyframes."""
    sphere: bool = False
    """Its keyframes are painted spheres."""
    recognition: bool = False
    """It uses DINOv2 where that is present."""
    adapts: bool = False
    """It uses Style.detail, and says what no painting covers."""

    @property
    def models(self) -> list[Model]:
        """The pretrained ones that it makes use of."""
        return [] if self.sphere else everyday_models(self.trainer, self.recognition)


class Engine(Protocol):
    needs: Needs
    reach: int
    """How many frames to either side it uses, if it is given them."""

    def compile(self, scrap: Keyframe) -> None:
        """Call every kernel once."""
        ...

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        """Without `neighbours`, the frame follows the last one, as in live video."""
        ...


@runtime_checkable
class Staged(Protocol):
    """An engine that can follow one frame while it paints the one before."""

    def stages(self, frame: np.ndarray, style: Style) -> Stages[Painted]:
        """With any keyframes or a backdrop, it has three."""
        ...

    def lessons(self, keyframes: Mapping[int, Keyframe]) -> Mapping[int, Keyframe]:
        """What a trainer should learn of them."""
        ...
