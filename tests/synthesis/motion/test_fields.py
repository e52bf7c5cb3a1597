import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.media.pictures.rects import enlarged_rect
from wetpaint.synthesis.motion import fields
from wetpaint.synthesis.motion.elastic import relax

SHAPE, RNG = (48, 64), np.random.default_rng(0)
POSE = cv2.getRotationMatrix2D((20, 30), 25, 0.8)
BEND = cv2.resize(RNG.normal(0, 1, (3, 4, 2)).astype(np.float32), SHAPE[::-1])


def test_a_pose_is_found_among_outliers():
    field = fields.field_of(POSE, SHAPE)
    field[:12] += 9
    assert np.allclose(fields.pose_of(field, np.ones(SHAPE), outlier=1), POSE, atol=0.05)


def test_a_field_and_its_inverse_cancel():
    field = fields.field_of(POSE, SHAPE) + BEND
    round_trip = fields.chained(field, fields.inverted(field, POSE))
    assert np.abs(round_trip[18:34, 16:36]).max() < 0.05


def test_turning_and_zooming_are_no_strain_and_a_fold_is():
    assert np.allclose(fields.strain(fields.field_of(POSE, SHAPE), 0.8)[1:-1, 1:-1], 1, atol=0.01)
    for stretch, strain in [(2, 2), (0.5, 2), (-1, 10)]:
        field = fields.field_of(np.array([[stretch, 0, 0], [0, 1.0, 0]]), SHAPE)
        assert fields.strain(field, 1)[9, 9] == pytest.approx(strain, abs=0.01)


def test_spreading_keeps_what_is_known_and_fills_the_rest_from_it():
    weight = np.zeros(SHAPE, np.float32)
    weight[:, :9] = weight[:, -9:] = 1
    values = np.where(np.arange(64) < 32, 2, 6) * weight + 99 * (1 - weight)
    filled = fields.spread(values.astype(np.float32), weight)
    assert np.array_equal(filled[weight > 0], values[weight > 0])
    assert np.diff(filled[24]).min() > -1e-3


def test_an_elastic_sheet_comes_to_rest_where_its_energy_is_least():
    sheet, slopes = RNG.normal(size=(2, 6, 7, 2)).astype(np.float32)
    asked, trust = RNG.normal(size=(6, 7)), RNG.random((6, 7), np.float32)
    x, y = slopes[..., 0], slopes[..., 1]
    pulls = np.dstack([x * x, x * y, y * y, x * asked, y * asked]).astype(np.float32)

    def energy(change):
        def slope(values):
            return sum(np.square(np.diff(values, axis=axis)).sum() for axis in (0, 1))

        misses = np.square((slopes * change).sum(axis=2) - asked)
        return (trust * misses).sum() + 0.7 * slope(sheet + change) + 0.3 * slope(change)

    change = relax(sheet, pulls, trust, 0.7, 0.3, 200)
    assert all(
        energy(change + RNG.normal(0, 0.01, change.shape)) > energy(change) for _ in range(30)
    )


@given(st.integers(64, 260), st.integers(48, 200), st.integers(0, 40), st.integers(1, 24))
def test_a_part_is_enlarged_like_the_whole(width, height, start, span):
    part = np.s_[start : min(height, start + span), start : start + span]
    whole = cv2.resize(BEND, (width, height))
    assert np.allclose(enlarged_rect(BEND, (width, height), part), whole[part], atol=1e-3)
