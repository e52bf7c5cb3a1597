"""Every threshold of posing a painted person. Lengths are in widths of their face."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RigOptions:
    most_people: int = 4
    """In one keyframe. The largest are taken."""
    taken_penalty: float = 0.5
    """Added to a painted person's unlikeness, from 0 to about 2, if someone else wears them."""
    recast_every: int = 10
    recast_gain: float = 0.25
    """Every so many frames, people change paintings if that makes them this much more alike."""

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
    hair_drag: float = 0.6
    hair_reach: float = 0.55
    """Hair beside the face takes this share of the face's own motion, fading over this far."""
    limb_slack: tuple[float, float] = 0.15, 0.4
    """A joint that strays less than the first from the torso is jitter. From the second it is free."""
    surely_visible: tuple[float, float] = 0.55, 0.8
    behind: float = 1.2
    """A wrist or an elbow this much deeper than its shoulder is behind the body."""
    own_hand_within: float = 1.0
    """A hand with known fingers is painted anew once it is this far from where it was painted."""

    shut_eye: tuple[float, float] = 0.78, 0.5
    """The mesh never closes an eye fully. Between these shares of its usual opening, the paint does."""
    widest_gaze: tuple[float, float] = 0.25, 0.08
    """Across and down, in widths of an eye."""
    parted_lips: tuple[float, float] = 0.02, 0.045
    """Over this much more opening than was painted, the inside of the mouth is painted anew."""

    at_rest: tuple[float, float] = 13.0, 7.0
    """Levels. As a part comes this close to the keyframe's photo, it falls exactly into place."""
