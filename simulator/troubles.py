"""What gets between a simulated camera and its sheet: arms, shadows, glare and drift."""

from dataclasses import dataclass

import cv2
import numpy as np

from .camera import DESK_COLOUR, DeskCamera
from .page import Page

APRON_MM = 25
Colour = tuple[int, int, int]


@dataclass(frozen=True)
class Arm:
    tip_mm: tuple[float, float]
    """Where the brush touches the page."""
    angle: float = 60.0
    """Degrees clockwise from the right, towards the elbow."""
    skin: Colour = (224, 172, 140)
    sleeve: Colour = (60, 70, 110)
    shadow_mm: tuple[float, float] = (-16.0, 10.0)


def draw_arm(desk: np.ndarray, arm: Arm, per_mm: float) -> None:
    """A sleeve, a hand and a brush, over their soft shadow."""
    turn = np.radians(arm.angle)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    limbs = [((0, 0), (70, 45), 2.5, (150, 90, 40)), ((75, 0), (140, 0), 30, arm.skin)]
    limbs += [((26 + abs(side), side), (70, 1.2 * side), 7, arm.skin) for side in (-22, -7, 9, 24)]
    limbs += [((165, 0), (600, 0), 38, arm.sleeve)]
    colours, body = np.zeros_like(desk), np.zeros(desk.shape[:2], np.uint8)
    for start, end, radius, colour in limbs:
        ends = (
            ((np.array([start, end]) @ axes + arm.tip_mm + APRON_MM) * per_mm).astype(int).tolist()
        )
        cv2.line(colours, ends[0], ends[1], colour, round(2 * radius * per_mm))
        cv2.line(body, ends[0], ends[1], (255,), round(2 * radius * per_mm))
    slide = np.column_stack([np.eye(2), np.multiply(arm.shadow_mm, per_mm)])
    shadow = cv2.blur(cv2.warpAffine(body, slide, body.shape[::-1]), (round(12 * per_mm),) * 2)
    desk[:] = desk * (1 - 0.35 / 255 * shadow[..., None])
    roundness = 0.6 + 0.4 / 255 * cv2.blur(body, (round(14 * per_mm),) * 2)
    cv2.copyTo((colours * roundness[..., None]).astype(np.uint8), body, desk)


def troubled_photo(
    page: Page,
    camera: DeskCamera,
    arm: Arm | None = None,
    glare_mm: tuple[float, float] | None = None,
    gain: tuple[float, float, float] = (1.0, 1.0, 1.0),
) -> np.ndarray:
    per_mm = page.size[0] / page.sheet.layout.page_mm[0]
    apron = round(APRON_MM * per_mm)
    desk = cv2.copyMakeBorder(
        page.image, apron, apron, apron, apron, cv2.BORDER_CONSTANT, value=DESK_COLOUR
    )
    if arm:
        draw_arm(desk, arm, per_mm)
    photo = camera.expose(desk, apron)
    if glare_mm:
        x, y = np.ogrid[: page.size[0], : page.size[1]]
        distance2 = (x / per_mm - glare_mm[0]) ** 2 + (y / per_mm - glare_mm[1]) ** 2
        shine = cv2.cvtColor((255 * np.exp(-distance2.T / 50)).astype(np.uint8), cv2.COLOR_GRAY2RGB)
        shine = cv2.copyMakeBorder(shine, 1000, 1000, 1000, 1000, cv2.BORDER_CONSTANT)
        photo = cv2.addWeighted(photo, 1, camera.expose(shine, 1000), 1.6, 0)
    return camera.add_noise(cv2.multiply(photo, np.array([*gain, 1.0])))
