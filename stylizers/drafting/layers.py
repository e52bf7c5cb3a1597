"""A frame's auxiliary layers, from what the tracker has found and the painting bent by it."""

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.masks import where
from ...synthesis.strokes.blending import over
from ..bending.bending import Bending
from ..tracking.tracker import Tracker
from ..unet.auxiliary import GAUSSIANS, NOTHING, PAINTING, PARTS, Auxiliaries, painting_layer
from ..unet.gaussians import gaussian_layer
from ..unet.parts import parts_layer


def _people(tracker: Tracker) -> tuple[np.ndarray, np.ndarray]:
    """Masks of their outline and their skin, for each cell."""
    people, scene = tracker.lead.people, tracker.scene
    assert scene
    if not (people and scene.crowd):
        return (nobody := np.zeros(scene.shape, np.uint8)), nobody
    return where(np.maximum(scene.crowd.mask, people.known) > 0.5), where(people.known)


def auxiliary_layers(
    names: Auxiliaries, tracker: Tracker, bending: Bending, paint: np.ndarray, size: Size, working: Size,
    rough: tuple[np.ndarray | None, np.ndarray] | None = None,
) -> dict[str, np.ndarray]:  # fmt: skip
    """At `size`, for a network that learnt at the size `working`. `paint` is the bent RGBA painting.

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
    if rough and PARTS in names:
        if rough[0] is not None:
            over(colours, cv2.resize(rough[0], small), cv2.resize(rough[1], small))
        torn = cv2.resize(rough[1], size)
        layers[PARTS][..., 0] = NOTHING + torn // 2
        if GAUSSIANS in names:
            over(layers[GAUSSIANS], np.full_like(layers[PARTS], NOTHING), torn)
    if PAINTING in names:
        if rough and PARTS in names and rough[0] is None:
            known = cv2.subtract(known, cv2.resize(rough[1], small))
        layers[PAINTING] = painting_layer(colours, known, size, size)
    return layers
