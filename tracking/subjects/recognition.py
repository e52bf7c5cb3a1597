"""One look at a frame: who and what is where. It changes nothing, so any thread may do it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from ...synthesis.motion import fields
from ...synthesis.motion.flow import grey, warp
from ..models import Model
from ..scene import Scene
from .layers import ElasticLayer
from .placing import (
    KeyframeTokens,
    Reading,
    bent_to_fit,
    found_again,
    poses,
    sameness,
    sharpened,
    subjectness,
)
from .silhouettes import through
from .strangers import Stranger, stranger_from
from .subject import snapped

CORNERS, CORNER_CONTRAST, LEAST_CORNERS = 800, 0.015, 6
"""SIFT's features, a low contrast for dim rooms, and the matches that make a pose."""
LOWE_RATIO, CORNER_SLACK, MOST_ZOOM = 0.8, 1.5, 4
"""A match is this much better than the next, and a pose within so many cells of it."""

_key_corners: WeakKeyDictionary[Scene, tuple[np.ndarray, np.ndarray]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class TrackedSubject:
    """A subject that is being followed."""

    layer: ElasticLayer
    field: np.ndarray
    stranger: Stranger | None
    torn: float


@dataclass(frozen=True, eq=False)
class RecognitionRequest:
    key: Scene
    study: KeyframeTokens | None
    worn: list[TrackedSubject]
    room: np.ndarray | None
    people: tuple[np.ndarray, np.ndarray] | None = None
    """For a keyframe with a cast: where people hide the room in it, and in the frame."""


@dataclass(frozen=True, eq=False)
class Placement:
    layer: ElasticLayer | None
    """The subject being followed that this is about, if any."""
    field: np.ndarray | None = None
    """None if it is right as it is."""
    stranger: Stranger | None = None
    amendment: np.ndarray | None = None
    """For a subject that was not lost: what to add to its field, laid out like the keyframe."""


@dataclass(frozen=True, eq=False)
class Finding:
    study: KeyframeTokens | None
    placements: list[Placement] = field(default_factory=list)
    home: bool = True
    room: np.ndarray | None = None
    """A better field for the background."""
    figure: np.ndarray | None = None
    """From 0 to 1: all that stands before the background."""


def _corners(scene: Scene) -> tuple[np.ndarray, np.ndarray]:
    """Their (N, 2) cells, and their looks."""
    sift = cv2.SIFT.create(CORNERS, contrastThreshold=CORNER_CONTRAST)
    points, looks = sift.detectAndCompute(cv2.equalizeHist(grey(scene.small)), None)
    cells = np.array([point.pt for point in points], np.float32).reshape(-1, 2) / 2 - 0.25
    return cells, looks if points else cells


def _by_corners(scene: Scene, key: Scene, mask: np.ndarray) -> np.ndarray | None:
    """The field of the pose that SIFT's matches agree on, if they do."""
    if key not in _key_corners:
        _key_corners[key] = _corners(key)
    (ours, our_looks), (theirs, their_looks) = _corners(scene), _key_corners[key]
    wanted = mask[*theirs.round().clip(0, np.subtract(key.grid, 1)).astype(int).T[::-1]] > 0.5
    theirs, their_looks = theirs[wanted], their_looks[wanted]
    if min(len(ours), len(theirs)) < LEAST_CORNERS:
        return None
    pairs = cv2.BFMatcher().knnMatch(our_looks, their_looks, 2)
    clear = [best for best, second in pairs if best.distance < LOWE_RATIO * second.distance]
    if len(clear) < LEAST_CORNERS:
        return None
    here, there = ours[[m.queryIdx for m in clear]], theirs[[m.trainIdx for m in clear]]
    pose, agreeing = cv2.estimateAffinePartial2D(here, there, None, cv2.RANSAC, CORNER_SLACK)
    if (
        pose is None
        or agreeing.sum() < LEAST_CORNERS
        or not 1 / MOST_ZOOM < fields.zoom_of(pose) < MOST_ZOOM
    ):
        return None
    return fields.field_of(pose, scene.shape)


def _best_sheet(
    scene: Scene,
    key: Scene,
    mask: np.ndarray,
    now: np.ndarray | None,
    others: list[np.ndarray],
    clear: np.ndarray | None = None,
) -> tuple[np.ndarray | None, float]:
    """A clearly better field than `now`, if there is one, and the sameness reached."""
    options = scene.options.recognition
    standing = -1.0 if now is None else sameness(scene, key, mask, now, clear)
    if standing > options.same:
        return None, standing
    corners = _by_corners(scene, key, mask) if standing < 1.5 * options.same_room else None
    offers = [0 * scene.flow, *others, corners]
    scored = [
        (sameness(scene, key, mask, offer, clear), offer) for offer in offers if offer is not None
    ]
    score, best = max(scored, key=lambda pair: pair[0])
    if max(score, standing) < options.same_room:
        return 0 * scene.flow, 0.0
    return (best, score) if score > standing + options.better_room else (None, standing)


def _overlap(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.minimum(a, b).sum() / (np.maximum(a, b).sum() + 1e-6))


def _still_the_sitter(scene: Scene, study: KeyframeTokens, worn: TrackedSubject) -> bool:
    about, options = (scene, study.scene, study.mask, worn.field), scene.options.recognition
    return not worn.stranger and (
        sameness(*about) > options.still_same or found_again(*about) > options.partly_found
    )


def _placement(
    scene: Scene,
    study: KeyframeTokens,
    pose: np.ndarray,
    figure: np.ndarray,
    worn: TrackedSubject | None,
) -> Placement:
    options = scene.options.recognition
    key, mask, layer = study.scene, study.mask, worn.layer if worn else None
    standing = sameness(scene, key, mask, worn.field) if worn else 0.0
    if (
        worn
        and not worn.stranger
        and standing > options.settled
        and worn.torn < options.settled_torn
    ):
        return Placement(layer)
    back = bent_to_fit(scene, study, fields.field_of(cv2.invertAffineTransform(pose), scene.shape))
    known, before = None, None
    if worn and worn.torn < options.lost_torn:
        known = worn.stranger
        before = fields.inverted(worn.field, fields.pose_of(worn.field, through(mask, worn.field)))
    if known and before is not None:  # Each look is a little off, and each one differently.
        back = cv2.addWeighted(back, options.new_look, before, 1 - options.new_look, 0)
    back = sharpened(scene, key, mask, back)
    found = fields.inverted(back, fields.pose_of(back, mask))
    score = sameness(scene, key, mask, found)
    if (
        worn
        and _still_the_sitter(scene, study, worn)
        and score < max(options.same, standing + options.better_subject)
    ):
        return Placement(layer)
    stranger = None if score > options.same else stranger_from(scene, study, figure, back, known)
    amendment = warp(found - worn.field, before) if worn and before is not None else None
    return Placement(layer, found, stranger, amendment)


def _subjects(
    reading: Reading, study: KeyframeTokens, figure: np.ndarray, worn: list[TrackedSubject]
) -> list[Placement]:
    scene, placements, waiting = reading.scene, [], list(worn)
    options = scene.options.recognition
    for pose in poses(reading, study):
        place = through(study.mask, fields.field_of(pose, scene.shape))
        overlaps = [_overlap(place, through(study.mask, each.field)) for each in waiting]
        match = (
            waiting.pop(int(np.argmax(overlaps)))
            if max(overlaps, default=0) > options.overlap
            else None
        )
        placements.append(_placement(scene, study, pose, figure, match))
    # One who has turned away is not recognised, but is still followed well.
    for each in waiting:
        place = through(study.mask, each.field)
        there = each.torn < options.lost_torn and (place * figure).sum() > 0.5 * place.sum()
        if there and (each.stranger or _still_the_sitter(scene, study, each)):
            placements.append(Placement(each.layer))
    return placements


def _figure(reading: Reading, study: KeyframeTokens) -> np.ndarray:
    """What is like the subject, and whatever stands out that is joined to it."""
    rough = subjectness(reading, study).reshape(reading.size[::-1]) > 0.5
    figure = snapped(reading.scene.coarse, rough)
    if (salient := reading.subject) is not None and cv2.mean(figure, salient)[0] > 100:
        figure |= salient
    return figure / np.float32(255)


def _as_one_sheet(
    scene: Scene, question: RecognitionRequest, study: KeyframeTokens | None
) -> Finding:
    worn = question.worn[0] if question.worn else None
    whole = np.ones(scene.shape, np.float32)
    better, _ = _best_sheet(scene, question.key, whole, worn.field if worn else None, [])
    return Finding(study, [Placement(worn.layer if worn else None, better)])


def _at_rest(question: RecognitionRequest, study: KeyframeTokens) -> Finding:
    """The scene is as it was frozen, so every layer belongs where it was painted."""
    still = 0 * question.key.flow
    right = [each for each in question.worn if not each.stranger and np.abs(each.field).max() < 1]
    placement = Placement(right[0].layer) if right else Placement(None, still)
    astray = question.room is not None and np.abs(question.room).max() > 1
    return Finding(study, [placement], room=still if astray else None)


def _room_alone(
    scene: Scene, question: RecognitionRequest, painted: np.ndarray, seen: np.ndarray
) -> Finding:
    """People are followed by their own models, so DINOv2 has nothing to do."""
    room = 1 - cv2.dilate(painted, np.ones((7, 7), np.uint8))
    better, score = _best_sheet(scene, question.key, room, question.room, [], 1 - seen)
    levels = scene.options.recognition.plain_wall_levels  # A bare wall has nothing to match.
    plain = scene.is_like(question.key, levels, room * (1 - seen))
    return Finding(None, home=score > 0 or plain, room=better)


def recognise(
    scene: Scene, questions: list[RecognitionRequest], load: Callable[[], Model | None]
) -> list[Finding]:
    """`load` gives DINOv2, and is called only if that is needed."""
    reading, findings = None, []
    for question in questions:
        if question.people:
            findings.append(_room_alone(scene, question, *question.people))
            continue
        if (model := load()) is None:
            findings.append(_as_one_sheet(scene, question, None))
            continue
        study = question.study or KeyframeTokens(question.key, model)
        if scene.is_like(question.key, scene.options.recognition.frozen_levels):
            findings.append(_at_rest(question, study))
            continue
        reading = reading or Reading(scene, model)
        figure = _figure(reading, study)
        placements = _subjects(reading, study, figure, question.worn)
        if not study.parted:
            findings.append(
                Finding(study, placements) if placements else _as_one_sheet(scene, question, study)
            )
            continue
        poses_found = [
            fields.field_of(fields.pose_of(p.field, through(study.mask, p.field)), scene.shape)
            for p in placements
            if p.field is not None
        ]
        room = 1 - cv2.dilate(study.mask, np.ones((7, 7), np.uint8))
        better, score = _best_sheet(
            scene, question.key, room, question.room, poses_found, 1 - figure
        )
        findings.append(Finding(study, placements, score > 0, better, figure))
    return findings
