"""Every threshold of following people. Lengths are in widths of the person's face."""

from dataclasses import dataclass
from enum import Flag, auto


class Wanted(Flag):
    """What is measured of people. Hands need bodies, and all but the mask need faces."""

    NOTHING = 0
    MASK = auto()
    FACES = auto()
    EYES = auto()
    BODIES = auto()
    HANDS = auto()
    ALL = MASK | FACES | EYES | BODIES | HANDS


@dataclass(frozen=True)
class PeopleOptions:
    most_people: int = 6
    search_every: int = 16
    """Frames between searches for newcomers. With nobody in view, every frame is searched."""
    newcomer_chance: float = 0.997
    """The mesh's, to start a track. It gives people far more, and dogs and cats up to 0.96."""
    fade_frames: int = 8
    """For `Face.presence` to rise or fall."""
    eclipse_frames: int = 3
    eclipse_reach: float = 1.3
    nearer: float = 1.15
    """It falls within the first for one that is missed within the second, in their widths, of the
    middle of someone whose face is the third's times as wide. They have stepped behind them."""
    smallest_face: float = 16
    """In pixels. A mesh that small has collapsed."""
    same_face: float = 0.6
    """A face that is found this near a followed one is that one."""
    same_doubted_face: float = 2.5
    """The same for one that has just been missed, which may have lunged."""

    least_face_chance: float = 0.3
    """Below this, flow alone carries the face."""
    face_patience: int = 12
    """Frames that flow alone may carry it, unless the body is still followed."""
    same_picture: float = 0.55
    """A missed face whose eyes correlate less with what they were is not waited for."""
    mesh_turns: int = 2
    """In a group, faces take turns at the mesh. None waits for more frames than this."""
    mesh_every: int = 1
    """Frames between runs of the mesh while no bodies are followed, unless the eyes narrow."""
    well_carried: float = 0.8
    """One whose eyes correlate this well can wait for its turn at the mesh."""
    still_levels: float = 4.0
    """A face in which no patch has changed by more is left exactly where it is."""
    mesh_jitter: float = 0.022
    """The mesh is believed at once where it disagrees with the flow by this much,"""
    mesh_pull: float = 0.35
    """and by this share a frame where it hardly does, so that flow cannot drift."""
    refit_beyond: float = 0.05
    """A mesh that lands this far from where it was sought was badly framed, and is run again."""
    slack: float = 0.004
    """The face that is handed on ignores any smaller move."""
    narrowed: float = 0.87
    """Below this share of their usual opening in the mesh, an eye is watched in each frame."""
    shut_lids: tuple[float, float] = 0.72, 0.45
    shut_mesh: tuple[float, float] = 0.65, 0.45
    shut_darkness: tuple[float, float] = 0.62, 0.38
    """An eye shuts over these shares of its usual opening, up close or in the mesh, or darkness."""
    gaze_every: int = 4
    """Frames between looks at one eye or the other."""
    gaze_from_width: float = 70
    """In pixels. In a smaller face an iris is too few of them."""
    gaze_pull: float = 0.12
    gaze_jitter: float = 0.08
    """As for the mesh, in widths of an eye."""

    hips_below: float = 4.2
    body_span: float = 13.0
    """Where the pose model is first pointed: how far below the eyes, and the side of its square."""
    least_pose_chance: float = 0.5
    pose_on_face: float = 0.8
    """A skeleton whose nose is further from the face is someone else's."""
    joint_jitter: float = 0.3
    joint_pull: float = 0.15
    """As for the mesh. The pose model is far less steady."""
    joint_easing: float = 0.4
    """The share of a small correction that is made in one frame."""
    shoulder_speed: float = 0.02
    """The most by which the flow moves a shoulder further than the head, in a frame."""
    limb_speed: float = 0.04
    """A frame's motion that differs by this much from the head's is a limb's,"""
    restless_area: float = 0.8
    """and once it has covered this many square face widths, the pose model runs."""
    pose_every: int = 24
    """Frames of any other motion between its runs. A body at rest needs none."""
    pose_pause: tuple[int, int] = 3, 5
    armless_pause: int = 4
    """The fewest frames between its runs, for someone alone and for a whole group, since each takes
    as long as a frame. Then the same for one person while no wrist is in view."""
    torso_pause: int = 12
    """The same while nobody's arms matter."""
    close_up: float = 0.55
    """With less than this between the chin and the frame's foot, there is no body to follow."""
    least_visibility: float = 0.5

    least_hand_chance: float = 0.5
    hand_patience: int = 3
    """Frames for which a blurred hand keeps its last shape."""
    hand_jitter: float = 0.08
    hand_growth: float = 1.2
    """A palm that grows so many times in a frame is a blur's, unless it stays so."""
    hand_span: float = 2.8
    """The side of the square in which a hand is sought at a wrist."""
    fingers_from: float = 0.13
    """The face's width over the frame's shorter side. Further off, the pose places a hand."""
    palms_every: tuple[int, int] = 3, 18
    """Frames between searches for anyone's hands, while something moves that no known limb
    explains. They grow from the first to the second while none is found."""
    crossing_speed: float = 0.02
    crossed_face: float = 0.15
    """They also run once the second's share of a face moves so much otherwise than its head."""
    mask_every: int = 12
    """Frames between runs of the person mask, while anything moves."""
