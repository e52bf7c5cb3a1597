"""Registration against paper that is rolled without stretching, which the simulator's is not."""

import cv2
import numpy as np
import pytest

from wetpaint.calibration.geometry.markers import Markers
from wetpaint.calibration.geometry.registration import register
from wetpaint.calibration.sheet.layout import make_sheet

SIZE = 1280, 720


def worst_miss(seed, radius_mm, in_hand):
    rng, layout = np.random.default_rng(seed), make_sheet(np.zeros((90, 160, 3), "u1")).layout
    angle, focal, turn = rng.normal(0, 0.3), rng.uniform(800, 1400), rng.normal(0, 0.15, 3)
    axis, mirror = np.array([np.cos(angle), np.sin(angle)]), (rng.choice([-1, 1]), 1)

    def photograph(mm):
        flat = mm - np.divide(layout.page_mm, 2)
        arc = (flat @ axis / radius_mm)[..., None]
        rolled = flat + radius_mm * (np.sin(arc) - arc) * axis, radius_mm * (1 - np.cos(arc))
        seen = np.concatenate(rolled, -1) @ cv2.Rodrigues(turn)[0].T + (10, 0, 0.36 * focal)
        return np.divide(SIZE, 2) + focal * seen[..., :2] / seen[..., 2:] * mirror

    ids = rng.permutation(list(layout.markers))[4:]
    corners = photograph(np.array([layout.corners(i) for i in ids]))
    markers = Markers(ids, corners + rng.normal(0, 0.3, corners.shape))
    start, extent = np.reshape(layout.picture_box_mm, (2, 2))
    picture = start + extent * np.dstack(np.meshgrid(*[np.linspace(0, 1, 15)] * 2))
    found = register(layout, markers, SIZE, in_hand=in_hand).project(picture)
    return np.percentile(np.linalg.norm(found - photograph(picture), axis=2), 95)


@pytest.mark.parametrize("radius_mm", [350, -350, 1200, -1200, 1e6])
def test_a_sheet_in_hand_is_placed_to_a_pixel_however_it_bows(radius_mm):
    assert max(worst_miss(seed, radius_mm, True) for seed in range(6)) < 1


def test_a_deep_bow_is_noticed_in_any_photo():
    assert max(worst_miss(seed, 300, False) for seed in range(6)) < 1
