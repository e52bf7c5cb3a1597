"""What a first-time user should do next."""

from enum import IntEnum

from .studio import Studio

WORTH_RECORDING = 0.25
"""The share of a frame that is painted. A face is about this much."""


class Step(IntEnum):
    CAMERAS = 0
    FREEZE = 1
    STENCIL = 2
    PAINT = 3
    RECORD = 4


def titles(setup: str) -> list[str]:
    return [
        "Choose a video" if setup == "video" else "Choose cameras",
        "Freeze a frame",
        "Open my paint program" if setup == "program" else "Print the stencil",
        "Paint",
    ]


def _reached(studio: Studio, number: int | None) -> tuple[Step, str]:
    """The step that the keyframe with this number has reached, and a sentence about it."""
    project, needs = studio.project, studio.engine_host.engine.needs
    if studio.scene.source is None:
        return Step.CAMERAS, "Choose a camera or a video to paint."
    if needs.portrait and studio.portraits.chosen:
        return (
            Step.PAINT,
            "Look into the camera. Add other portraits, or freeze a frame and paint your own.",
        )
    if needs.portrait and number not in project.keyframes:
        return Step.FREEZE, "Add a painted portrait on the right, or freeze a face and paint it."
    if needs.sphere and (picture := studio.pictures.item) and picture.revision:
        return Step.PAINT, "Keep painting the sphere. Drag the model to turn it."
    if needs.sphere and number not in project.keyframes:
        return Step.FREEZE, "Freeze a frame to get a sphere. As you paint it, the model changes."
    if project.style.travelled and not studio.recorder.recording:
        return Step.RECORD, "Sit for this style, and record a take. Or freeze a frame to paint."
    if number not in project.keyframes and project.settings.setup == "screen":
        return Step.FREEZE, "Strike a pose and freeze it. Or press Start me off to see it painted."
    if number is None or number not in project.keyframes:
        return Step.FREEZE, "Strike a pose, then freeze the frame that you want to paint."
    if studio.recorder.recording:
        return Step.RECORD, "Move! Press the red button to stop."
    if (project.keyframes[number].mask[::16, ::16] > 0).mean() > WORTH_RECORDING:
        return Step.RECORD, "Record a take, or keep painting. For a new pose, freeze another frame."
    if project.keyframes[number].painted:
        return Step.PAINT, "Keep painting. For a new pose, freeze another frame."
    if project.settings.setup == "screen":
        return Step.PAINT, "Paint on the frame. Or press Start me off, and watch it come alive."
    if project.settings.setup == "program":
        return Step.STENCIL, "Open the frame in your paint program. Each save shows here."
    others = project.in_use.keys() - {number}
    if not project.stencils.by_code and (others or project.settings.setup == "video"):
        return Step.PAINT, "Press Paint or Start me off. For paper, print the stencil."
    if all(owner != number for owner, _ in project.stencils.by_code.values()):
        return Step.STENCIL, "Print the stencil to paint on paper, or press Paint to paint here."
    if studio.paper.source is None and studio.scene.is_camera:
        return Step.PAINT, "Paint the sheet, then hold it up to the camera, or use your phone."
    if studio.paper.source is None:
        return Step.PAINT, "Paint the sheet, then use your phone, or drop a photo of it below."
    return Step.PAINT, "Lay the sheet under the paper camera, and paint over the grey picture."


def next_step(studio: Studio, number: int | None) -> tuple[Step, str]:
    step, hint = _reached(studio, number)
    if (
        studio.engine_host.engine.needs.adapts
        and studio.stylizer.governor.struggling
        and step > Step.CAMERAS
    ):
        return step, "This computer is slow for Brushwork: under Look, try Portrait."
    return step, hint
