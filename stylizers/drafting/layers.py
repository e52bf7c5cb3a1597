"""A frame's auxiliary layers, from what the tracker has found and the painting bent by it."""

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.masks import where
from ..bending.bending import Bending
from ..tracking.tracker import Tracker
from ..unet.auxiliary import GAUSSIANS, NOTHING, PAINTING, PARTS, Auxiliaries, painting_layer
from ..unet.gaussians import gaussian_layer
from ..unet.parts import parts_layer, tear_layers


def _people(tracker: Tracker) -> tuple[np.ndarray, np.ndarray]:
    """Masks of their outline and their skin, for each cell."""
    people, scene = tracker.lead.people, tracker.scene
    assert scene
    if not (people and scene.crowd):
        return (nobody := np.zeros(scene.shape, np.uint8)), nobody
    return where(np.maximum(scene.crowd.mask, people.known) > 0.5), where(people.known)


def auxiliary_layers(
    names: Auxiliaries, tracker: Tracker, bending: Bending, paint: np.ndarray, size: Size,
    working: Size, rough: tuple[np.ndarray | None, np.ndarray] | None = None,
) -> dict[str, np.ndarray]:  # fmt: skip
    """At `size`, for a network that learnt at the size `working`, from the bent RGBA `paint`.

    `rough` is any underpainting, and the mask within which it is all that is known. Only a network
    that takes the parts layer has learnt to complete that.
    """
    layers, small = {}, size_of(tracker.lead.key.small)
    colours, known = (
        cv2.cvtColor(paint := shrink(paint, small), cv2.COLOR_RGBA2RGB),
        cv2.extractChannel(paint, 3),
    )
    if GAUSSIANS in names:
        layers[GAUSSIANS] = cv2.resize(
            bending.carry(tracker, lambda number: gaussian_layer(number, working, small), NOTHING),
            size,
        )
    if PARTS in names:
        layers[PARTS] = parts_layer(*_people(tracker), size)
    if PAINTING in names:
        layers[PAINTING] = painting_layer(colours, known, size, size)
    if rough and PARTS in names:
        under, torn = rough
        hint = (
            np.full_like(layers[PARTS], NOTHING)
            if under is None
            else painting_layer(under, known, size, size)
        )
        tear_layers(layers, cv2.resize(torn, size), hint)
    return layers
