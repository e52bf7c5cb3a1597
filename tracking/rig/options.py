"""Every threshold of posing a painted person. Lengths are in widths of their face."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RigOptions:
    most_people: int = 6
    """In one keyframe. The largest are taken."""
    taken_penalty: float = 0.5
    """Added to a painted person's unlikeness, from 0 to about 2, if someone else wears them."""
    recast_every: int = 10
    recast_gain: float = 0.25
    """Every so many frames, people change paintings if that makes them this much more alike."""
    away_cost: float = 0.2
    """Added for a newcomer who is not where the painted person was. It parts look-alikes."""
    invented_face: float = 0.5
    """With this share of a face's paint held, its person's new hands and limbs are drawn too."""

    align_from_width: float = 40
    """In small pixels. A larger face is also aligned with its own photo."""
    aligned_from: tuple[float, float] = 0.45, 0.8
    """Over these correlations of their detail, the photo comes to be believed,"""
    mesh_weight: float = 0.05
    """against this much belief in the mesh,"""
    most_misalignment: float = 0.06
    alignment_reach: float = 0.05
    """for shifts up to the first, which are smoothed over the second."""

    neck_length: float = 0.75
    """Over this far, centred on the chin, paint changes from the head's to the torso's."""
    neck_stretch: float = 0.3
    """How far the head may stray from where the shoulders would hold it."""
    torso_roll: float = 0.3
    """The share of the head's roll that the torso takes while no shoulders are seen."""
    torso_squeeze: tuple[float, float] = 0.72, 1.2
    """How much the torso may narrow or widen, against the head's change of size."""
    shoulder_fade: float = 0.2
    """The share by which shoulders take or lose their hold in one frame."""
    hair_drag: float = 0.8
    hair_reach: float = 0.7
    """Hair beside the face takes this share of the face's own motion, fading over this far."""
    sway_slack: float = 0.012
    """For each face width from the face, how far the rig may move before the paint does."""
    edge_stretch: float = 0.45
    edge_reach: float = 1.0
    """Where the picture cuts a person, so much of them stretches this far, to stay at its edge."""
    limb_slack: tuple[float, float] = 0.15, 0.4
    """A joint that strays less than the first from the torso is jitter. At the second, free."""
    surely_visible: tuple[float, float] = 0.55, 0.8
    behind: float = 1.2
    """A wrist or an elbow this much deeper than its shoulder is behind the body."""
    own_hand_within: float = 1.0
    """A hand with known fingers is painted anew once it is this far from where it was painted."""

    gaze_slack: float = 0.015
    widest_gaze: tuple[float, float] = 0.25, 0.08
    """In widths of an eye: the least change that shows, and the most across and down."""
    lowered_eye: tuple[float, float] = 0.21, 0.16
    opened_eye: tuple[float, float] = 1.3, 1.6
    least_opened: float = 0.25
    """An eye is painted anew if its height over its width was the first, and is now so many times
    that, or if it was shut. Together those must count for more than the third."""
    parted_lids: tuple[float, float] = 1.1, 1.3
    """A shut one need widen only so much. The mesh never closes it fully."""
    parted_lips: tuple[float, float] = 0.02, 0.045
    """Over this much more opening than was painted, the inside of the mouth is painted anew."""

    changed_mouth: tuple[float, float] = 2.5, 4.0
    """The same over these times the face's own difference from the photo, as when teeth go."""

    at_rest: tuple[float, float] = 10.0, 5.5
    """Levels. As a part comes this close to the keyframe's photo, it falls exactly into place."""
