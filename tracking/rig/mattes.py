"""Which of a person's silhouette each of their pieces shows."""

import cv2
import numpy as np

from ...synthesis.masks import grown, where
from ..people.person import Face
from .anatomy import BONES, TRUNK, distance_to, torso_distance

JOINT_OVERLAP, TORSO_FLESH = 1.1, 0.4
"""A limb's round end, in its radii. Then how far outside the shoulders and hips the
torso lies under an arm, in face widths."""


def part_masks(
    face: Face, joints: np.ndarray | None, bones: list[int], labels: np.ndarray,
    silhouette: np.ndarray,
) -> tuple[dict[int, np.ndarray], np.ndarray]:  # fmt: skip
    """A mask for each label, and the mask of what the arms hide of the others.

    Limbs overlap at their joints, so that no gap opens when they bend.
    """
    width = face.width
    masks = {label: where(labels == label) & silhouette for label in (TRUNK, *bones)}
    covered = np.zeros_like(silhouette)
    if joints is None:
        return masks, covered
    arms = where(np.isin(labels, [n for n in bones if BONES[n].of_arm])) & silhouette
    under = {TRUNK: torso_distance(joints, face, labels.shape) < TORSO_FLESH * width}
    for number in bones:
        bone = BONES[number]
        start, end = joints[[bone.start, bone.end], :2]
        joint = where(distance_to(start, start, labels.shape) < JOINT_OVERLAP * bone.radius * width)
        joint &= silhouette & (
            arms if bone.parent is not None and bone.of_arm else 255 if bone.of_arm else ~arms
        )
        masks[number] |= joint
        masks[TRUNK if bone.parent is None else bone.parent] |= joint
        if not bone.of_arm:
            under[number] = distance_to(start, end, labels.shape) < bone.radius * width
    lower = [n for n in bones if BONES[n].of_arm]
    shoulders = [joints[BONES[n].start, :2] for n in lower if BONES[n].parent is None]
    for shoulder in shoulders:
        arms &= where(
            distance_to(shoulder, shoulder, labels.shape) > JOINT_OVERLAP * BONES[0].radius * width
        )
    for label, flesh in under.items():
        masks[label] |= (hidden := where(flesh) & arms)
        covered |= hidden
    return {label: cv2.medianBlur(mask, 3) for label, mask in masks.items()}, grown(
        covered, 2
    ) & grown(arms, 2)
