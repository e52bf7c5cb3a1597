"""The thresholds of tracking. Lengths are in cells, and a pair is a ramp from none to all.

Levels are out of 255. A fit is the agreement of fine detail, up to 1.
"""

from dataclasses import dataclass, field

from .people.options import PeopleOptions
from .rig.options import RigOptions

Ramp = tuple[float, float]


@dataclass(frozen=True)
class FlowOptions:
    most_noise: float = 3.0
    noise_over_gap: float = 1.3
    """The camera's noise is at most so many levels, and so many times what the flow leaves."""
    above_noise: float = 1.45
    improvement: float = 0.9
    gained: Ramp = 0, 0.2
    """A cell moves if it changed by so many noises, and the flow cuts that to below this share."""
    evident: Ramp = 0.2, 0.7
    """The share of its neighbours that must say so too."""
    still: Ramp = 0.03, 0
    """Cells a frame."""
    followed: Ramp = 14, 5
    """Levels that the flow leaves unexplained."""
    carried_share: float = 0.05
    carried_cells: float = 1.0
    """Live, a frame is tracked out of turn if this much of it, or of a face or a hand, is
    unexplained or moved so far. A machine that falls behind is allowed more."""
    calm_cells: float = 0.45
    """After a carried frame that has moved by less, one more is carried, for under 0.1 dB."""
    cut_share: float = 0.3
    """If the flow fails to explain this much of a frame, besides its people, it follows a cut."""


@dataclass(frozen=True)
class SheetOptions:
    """The one sheet that carries paint for which the network can stand in."""

    textured: Ramp = 0.15, 0.5
    """Energy of fine detail. A plain wall says nothing of the camera's motion."""
    fitting: Ramp = 16, 8
    let_go: Ramp = 30, 14
    torn: Ramp = 22, 40
    """Levels from the photo: a cell speaks for the camera and the light, keeps its own place, and
    shows something else."""
    at_rest: float = 5.0
    """Levels within which a part is where the camera alone would have it."""
    worth_correcting: Ramp = 0.5, 1.8
    """Levels that a correction must gain. Noise would make the paint swim."""
    correct_every: int = 2
    """Frames between corrections. The flow drifts little in two."""
    relaxing_cells: int = 7
    bend_kept: float = 0.95
    harmless: Ramp = 1.0, 0.3
    """Under wet paint, each frame evens the bend out over so many cells and keeps this share of it,
    where that fits worse by no more than so many levels. On dry paint it would cost 0.2 dB."""
    fine_pixels: int = 0
    fine_gain: Ramp = 0.95, 0.75
    """A film has time to match the photo again at this size while the camera moves, where that
    leaves such a share of the gap."""
    least_resting: float = 0.2
    """With this share of the photo's texture at rest, the camera has not moved."""
    least_lit_share: float = 0.15
    """So much must fit, to say anything of the light or the camera."""
    gains: tuple[float, float] = 0.2, 5
    camera_outlier: float = 0.3
    camera_slack: float = 0.05
    stretched: Ramp = 1.25, 1.5
    """Times over. Beyond this, brush marks are laid afresh."""


@dataclass(frozen=True)
class LayerOptions:
    """The elastic layers that carry rooms, pets and objects."""

    stiffness: float = 0.7
    room_stiffness: float = 0.3
    inertia: float = 0.7
    sweeps: int = 12
    textured: Ramp = -0.05, 0.35
    room_textured: Ramp = 0.15, 0.5
    """Energy of fine detail. A plain wall says nothing of the camera's motion."""
    least_cells: int = 12
    least_room: float = 0.01
    """So many cells must speak for a gain or a motion, and this share of the room for its own."""
    outlier: float = 0.5
    room_outlier: float = 0.15
    """Flow this far from a layer's rigid motion has little say in that."""
    apart: Ramp = 0.7, 1.8
    """Flow this far from it belongs to something that passes in front."""
    own_flow: float = 0.8
    """The say of a cell's own flow, against its neighbours'."""
    trusted: Ramp = 0.15, 0.8
    unlike: Ramp = 0.55, 0.2
    unlike_textured: Ramp = 0.2, 0.5
    doubted_beside_tear: Ramp = 0.85, 0.65
    """Fits, but for the third, which is the energy that a disagreement needs."""
    longest_pull: Ramp = 8, 4
    relaxing: float = 0.1
    torn_relaxing: float = 0.4
    """The share of its bend that an untrusted cell loses in a frame, and what a tear adds."""
    glide: float = 0.75
    """The share of a correction's jump that is still to come after each frame."""
    away: Ramp = 0.09, 0.2
    """Nearer the keyframe's pose than this, paint falls exactly into place."""
    still_slack: float = 0.6
    eager: Ramp = 0.04, 0.8
    """The errors that what is drawn follows. Where the scene is still, it has the slack too."""
    least_pan: float = 0.1
    least_room_shift: float = 0.3
    """Less motion in a frame is noise, and so is less in all."""
    resting_speed: float = 0.03
    resting_doubt: float = 0.02
    """A room rests behind its people below this mean flow, and this share of tears."""
    gains: tuple[float, float] = 0.2, 5
    """The least and the greatest change of exposure that is believed."""
    uneven_light: float = 0.15
    """Nor is a room's, if half of its cells stray by more than this, as a log."""


@dataclass(frozen=True)
class TearOptions:
    subject_levels: float = 55
    room_levels: float = 30
    """The difference that starts a tear."""
    strain: Ramp = 2, 7
    """Paint that is stretched this many times tears."""
    relighting: float = 0.6
    """The log change of broad light that is forgiven."""
    least_share: float = 0.006
    hold: float = 4
    """The smallest tear, as a share of the frame, and how much less it takes to keep one open."""
    surprise: float = 0.01
    """With this share of the frame unexplained by the flow, tears are sought out of turn."""
    plainly: Ramp = 0.8, 2.0
    """At this misfit a tear opens at once, or a quick hand would be a ghost."""
    trusted: Ramp = 0.5, 0.9
    """With such trust, other colours on a subject are only other light."""
    unlike_weight: float = 0.6
    memory_beat: int = 2
    """Judgements between glances at the room. Any sooner, and a slow hand would be part of it."""
    passing: Ramp = 0.2, 0.6
    passing_misfit: float = 0.7
    """Over unknown room, a tear that moves at this speed stays open."""

    same_levels: float = 14
    same_share: float = 0.6
    """Someone is the painted sitter if this share of them is within so many levels of the photo."""
    loose_cells: int = 15
    """Off the face, a colour is expected anywhere within a square of this side."""
    occluder_levels: float = 40
    """What arrives before the sitter and differs from them by this much hides their paint."""
    crossing: Ramp = 1.2, 2.4
    """What crosses a face this much faster than any part of that moves is in front of it."""
    crossed_share: float = 0.02
    beside_tear: Ramp = 0.05, 0.3
    """While this share of someone is torn, the tear spreads to what differs and is so near it."""

    lost_trust: float = 0.12
    lost_amiss: float = 0.45
    patience: int = 2
    """A subject has gone after so many judgements with so little trusted, and so much amiss."""


@dataclass(frozen=True)
class ChoiceOptions:
    """How a keyframe is followed, and which of several paints a region. A tear costs 1."""

    held_on_people: float = 0.0002
    held_on_things: float = 0.03
    """With this share of its paint held, a keyframe is followed in layers. A clown's nose is the
    first. On a pet, the flow keeps so small a thing in place as well as recognition does."""
    most_followed: int = 3
    rival_beat: int = 12
    """Frames between trials of another keyframe."""
    gap_levels: float = 20
    bare_cost: float = 2.5
    strange_room_cost: float = 0.8
    most_bend_cost: float = 0.5
    turn_cost: float = 1.5
    """For each radian that a head has turned from a keyframe."""
    gape_cost: float = 0.25
    hand_cost: float = 0.125
    loyalty: float = 0.12
    """What a rival must save, so that regions do not flap."""
    switch: float = 0.34
    """The share of a cell that can pass from one keyframe to another in a frame."""
    turned: float = 0.3
    """Radians of a head's turn from which other keyframes are tried."""
    least_share: float = 0.004
    amiss: tuple[float, float] = 0.01, 0.1
    """The share of tears and bare paper from which a rival is tried, and tried at once."""


@dataclass(frozen=True)
class RecognitionOptions:
    """Finding pets, objects and rooms again. Sameness is the mean fit of a whole layer."""

    same: float = 0.58
    same_room: float = 0.25
    """The sameness from which this is the painted subject, or the painted room."""
    settled: float = 0.45
    settled_torn: float = 0.05
    """A subject that is so much the same, and so little torn, is left as it is."""
    still_same: float = 0.3
    partly_found: float = 0.15
    """One who is followed stays themselves at this sameness, or with this share plainly found."""
    better_room: float = 0.1
    better_subject: float = 0.07
    """The sameness that a new field must add."""
    lost_torn: float = 0.6
    """A subject torn by this share is placed afresh."""
    new_look: float = 0.85
    """Each look at a stranger is a little off, so it has only this say against the last."""
    overlap: float = 0.3
    """The share that a find and a followed subject have in common if they are one."""
    frozen_levels: float = 6
    plain_wall_levels: float = 12
    """Within these, the scene is the keyframe itself, or its bare wall."""
    far_jump: float = 4
    """A subject found this far from its paint fades across, and does not glide."""


@dataclass(frozen=True)
class TrackingOptions:
    people: PeopleOptions = field(default_factory=lambda: PeopleOptions(mesh_every=2))
    rig: RigOptions = field(default_factory=RigOptions)
    flow: FlowOptions = FlowOptions()
    sheet: SheetOptions = SheetOptions()
    layers: LayerOptions = LayerOptions()
    tears: TearOptions = TearOptions()
    choice: ChoiceOptions = ChoiceOptions()
    recognition: RecognitionOptions = RecognitionOptions()


DEFAULTS = TrackingOptions()
