"""What a first-time user should do next."""

from enum import IntEnum

from .studio import Studio


class Step(IntEnum):
    CAMERAS = 0
    FREEZE = 1
    STENCIL = 2
    PAINT = 3


def titles(setup: str) -> list[str]:
    return [
        "Choose a video" if setup == "video" else "Choose cameras",
        "Freeze a frame",
        "Open my paint program" if setup == "program" else "Print the stencil",
        "Paint",
    ]


def next_step(studio: Studio, number: int | None) -> tuple[Step, str]:
    """The step that the keyframe with this number has reached, and a sentence about it."""
    project, needs = studio.project, studio.engine.needs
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
    if needs.adapts and studio.governor.struggling:
        return Step.PAINT, "This computer is slow for Brushwork: under Look, try Portrait."
    if number not in project.keyframes:
        return Step.FREEZE, "Strike a pose, then freeze the frame that you want to paint."
    if project.keyframes[number].painted:
        return Step.PAINT, "Keep painting. For a new pose, freeze another frame."
    if project.settings.setup == "program":
        return Step.STENCIL, "Open the frame in your paint program. Each save shows here."
    if all(owner != number for owner, _ in project.sheets.values()):
        return Step.STENCIL, "Print the stencil, or drop a painting file on the keyframe below."
    if studio.paper.source is None and studio.scene.is_camera:
        return Step.PAINT, "Paint the sheet, then hold it up to the camera, or use your phone."
    if studio.paper.source is None:
        return Step.PAINT, "Paint the sheet, then use your phone, or drop a photo of it below."
    return Step.PAINT, "Lay the sheet under the paper camera, and paint over the grey picture."
