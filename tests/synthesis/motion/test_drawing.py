import cv2
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from wetpaint.synthesis.motion.drawing import draw_through
from wetpaint.synthesis.motion.flow import pixel_grid


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(2, 70), st.integers(2, 50), st.sampled_from([0, 1, 20]))
def test_drawing_is_a_remap_a_gain_and_a_blend(seed, width, height, reach):
    rng = np.random.default_rng(seed)
    source, under = (
        rng.integers(256, size=(h, w, 4), dtype=np.uint8) for w, h in ((90, 80), (width, height))
    )
    shifts = rng.uniform(-reach, reach, (3, 4, 2)).astype(np.float32)
    opacity, gain = (
        rng.uniform((-1, 0.5), (2, 1.5), (3, 4, 2)).astype(np.float32).transpose(2, 0, 1)
    )
    draw_through(out := under.copy(), source, shifts, opacity.copy(), gain.copy())
    places, share, gains = (
        cv2.resize(f, (width, height)) for f in (shifts, opacity.copy(), gain.copy())
    )
    seen = cv2.remap(
        source.astype(np.float32),
        places + pixel_grid(height, width),
        None,
        1,
        None,
        cv2.BORDER_REFLECT_101,
    )
    seen[..., :3] = (seen[..., :3] * gains[..., None]).clip(0, 255)
    assert np.abs(out - (under + share.clip(0, 1)[..., None] * (seen - under))).max() < 4


def test_a_wild_field_stays_inside_the_source():
    source, out = np.full((9, 9, 4), 7, np.uint8), np.zeros((20, 33, 4), np.uint8)
    shifts = np.array([[[1e9, -1e9], [np.nan, np.inf]]], np.float32)
    draw_through(out, source, shifts, np.ones((1, 2), np.float32))
    assert (out == 7).all()
