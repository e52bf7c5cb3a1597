"""Each kernel against a plain version of the same method."""

import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.synthesis.motion import temporal
from wetpaint.synthesis.motion.comparing import difference, gaps_through
from wetpaint.synthesis.motion.drawing import words
from wetpaint.synthesis.motion.flow import pixel_grid, warp
from wetpaint.synthesis.strokes.blending import over
from wetpaint.synthesis.strokes.chunks import (
    CHUNK,
    CROWDED,
    advect,
    choose,
    owners,
    ragged_cones,
    respace,
)
from wetpaint.synthesis.strokes.laying import cell_gaps, correction, lay, wash_of
from wetpaint.synthesis.strokes.recolouring import recolour

HEIGHT, WIDTH = 48, 64


def texture(seed, blur=1.0, depth=3):
    noise = np.random.default_rng(seed).normal(size=(HEIGHT, WIDTH, depth))
    smooth = cv2.GaussianBlur(noise, (0, 0), blur)
    return (128 + 40 * smooth / smooth.std()).clip(0, 255).astype(np.uint8)


def new_chunks():
    return respace(np.zeros(0, CHUNK), HEIGHT, WIDTH, 8.0)


def places(chunks):
    return np.column_stack([chunks["x"], chunks["y"]])


A, B = texture(1), texture(2)


def test_warp():
    flow = np.full((HEIGHT, WIDTH, 2), (3, -2), np.float32)
    assert np.array_equal(warp(A, flow)[2:, :-3], A[:-2, 3:])


def test_bilateral_mean():
    others = (A + np.random.default_rng(0).integers(-15, 15, (2, *A.shape))).clip(0, 255)
    gap = np.abs(others - A).mean(axis=3, keepdims=True)
    weights = np.array([1, 3])[:, None, None, None] * np.exp(-0.5 * (gap / temporal.RANGE) ** 2)
    plain = (A + (weights * others).sum(axis=0)) / (1 + weights.sum(axis=0))
    ours = temporal.bilateral_mean(A, others.astype(np.uint8), np.float32([1, 3]))
    assert np.abs(ours - plain).max() < 0.51


def test_chunks_travel_with_the_flow_and_keep_their_marks():
    chunks, _ = new_chunks()
    before = places(chunks)
    for _ in range(5):
        advect(chunks, np.full((24, 32, 2), (0.2, -0.6), np.float32))
    assert np.allclose(places(chunks), before - (2, -6), atol=1e-4)
    assert np.array_equal(np.column_stack([chunks["u"], chunks["v"]]), before)


def test_respacing_leaves_no_crowd_and_no_gap_and_then_rests():
    chunks, _ = new_chunks()
    chunks["x"] *= 0.3
    chunks, _ = respace(chunks, HEIGHT, WIDTH, 8.0)
    apart = np.linalg.norm(places(chunks)[:, None] - places(chunks), axis=2) + 99 * np.eye(
        len(chunks)
    )
    gaps = np.linalg.norm(pixel_grid(HEIGHT, WIDTH)[:, :, None] - places(chunks), axis=3).min(
        axis=2
    )
    assert apart.min() >= 8 * CROWDED and gaps.max() < 12
    assert np.array_equal(respace(chunks, HEIGHT, WIDTH, 8.0)[0], chunks)


def test_chunks_choose_clean_marks_of_their_own_colour_and_then_settle():
    (chunks, around), source = new_chunks(), np.zeros((24, 32, 4), np.uint8)
    source[:, 16:, 0], source[:12, :, 3] = 200, 100
    red, clean = np.full_like(source, (200, 0, 0, 0)), np.argwhere(source[..., 0] >= 0)[:, ::-1]
    shown, field = np.ones((24, 32), np.uint8), np.full((24, 32, 2), 1.5, np.float32)

    def rounds(count):
        for seed in range(count):
            choose(chunks, around, shown, field, red, source, clean.copy(), 10.0, 5.0, seed)
        return np.column_stack([chunks["u"], chunks["v"]])

    chosen = rounds(6)
    assert (chosen > (32, 23)).all() and np.array_equal(rounds(6), chosen)
    shown.fill(0)
    assert np.array_equal(rounds(1), places(chunks) + 3)


def rgba(image):
    return cv2.cvtColor(image, cv2.COLOR_RGB2RGBA)


def test_the_wash_and_the_marks_make_the_sum_that_they_stand_for():
    rng, (chunks, _) = np.random.default_rng(0), new_chunks()
    shifts = rng.integers(-2, 3, (len(chunks), 2)) * (np.abs(places(chunks) - (32, 24)) < 12)
    chunks["u"], chunks["v"] = (places(chunks) + shifts).T
    nearest = owners(chunks, ragged_cones(8.0), HEIGHT, WIDTH)
    assert np.abs(places(chunks)[nearest] - pixel_grid(HEIGHT, WIDTH)).max() < 9
    draft, explained, marks = texture(3, 4), texture(4, 4), texture(5) // 4 + 96
    shares = np.full((HEIGHT, WIDTH, 2), (96, 64), np.uint8)
    rest = np.full((HEIGHT, WIDTH, 4), (168, 168, 168, 32), np.uint8)
    wash = wash_of(
        correction(*(words(rgba(i)) for i in (draft, explained)), words(rest), shares),
        words(rgba(draft)),
    )
    out = rgba(A)
    lay(words(out), wash, (0, 0, 60, HEIGHT), words(rgba(marks)), chunks, nearest)
    x, y = np.moveaxis(pixel_grid(HEIGHT, WIDTH).astype(int) + shifts[nearest], -1, 0)
    plain = 0.75 * (A + (draft - explained.astype(int)) / 2) + 0.25 * (draft - 108.0 + marks[y, x])
    assert np.abs(out[:, :60, :3] - plain[:, :60].clip(0, 255)).max() <= 2
    assert np.array_equal(out[:, 60:], rgba(A)[:, 60:]) and out[..., 3].min() == 255


@given(seed=st.integers(0, 99), width=st.integers(1, 90), height=st.integers(1, 90))
def test_wild_chunks_are_laid_within_their_box_at_any_size(seed, width, height):
    rng, (chunks, _) = np.random.default_rng(seed), new_chunks()
    chunks["fade"] = rng.integers(2, size=len(chunks)) / 2
    for name in ("u", "v", "old_u", "old_v"):
        chunks[name] = rng.integers(-500, 500, len(chunks))
    out, marks = np.zeros((height, width, 4), np.uint8), np.full((height, width, 4), 138, np.uint8)
    wash, left = np.full((7, 9, 4), (90, 90, 90, 255), np.uint8), seed % width
    nearest = owners(chunks, ragged_cones(8.0), HEIGHT, WIDTH)
    lay(words(out), words(wash), (left, 0, width, height), words(marks), chunks, nearest)
    assert (out[:, left:] == (100, 100, 100, 0)).all() and not out[:, :left].any()


def test_gaps_through_a_field_and_in_each_cell():
    field, gain = np.full((HEIGHT, WIDTH, 2), (1.5, -0.25), np.float32), np.float32([1, 0.5, 0.8])
    plain = np.abs(warp(B.astype(np.float32), field) * gain - A).max(axis=2)
    assert np.abs(gaps_through(A, B, field, gain) - plain).max() < 0.3
    plain = cv2.absdiff(A, B).max(axis=2).reshape(24, 2, 32, 2).mean(axis=(1, 3))
    assert np.array_equal(cell_gaps(words(rgba(A)), words(rgba(B))), plain)


def test_difference_forgives_a_pixel():
    def beyond(one, other):
        near = np.ones((3, 3), np.uint8)
        low, high = cv2.erode(other, near), cv2.dilate(other, near)
        return np.abs(one - one.clip(low, high).astype(int)).max(axis=2)

    found = difference(*(cv2.cvtColor(image, cv2.COLOR_RGB2RGBA) for image in (A, B)))
    assert found.any() and np.array_equal(found, np.maximum(beyond(A, B), beyond(B, A)))


def test_steadying_is_the_bilateral_mean_of_two():
    noisy = (A + np.random.default_rng(0).normal(0, 6, A.shape)).clip(0, 255).astype(np.uint8)
    plain = temporal.bilateral_mean(noisy, A[None], np.full(1, temporal.MEMORY, np.float32))
    assert np.abs(temporal.steadied(noisy, A) - plain.astype(int)).max() <= 2


def test_over():
    under, opacity = A.copy(), np.where(B[..., 0] > 150, 255, B[..., 0] * (B[..., 0] > 100))
    over(under[5:, 3:], B[5:, 3:], opacity.astype(np.uint8)[5:, 3:])
    share = opacity[..., None] / 255
    assert np.abs(under - (share * B + (1 - share) * A))[5:, 3:].max() <= 0.51
    assert np.array_equal(under[:5], A[:5])


def test_a_colour_takes_the_paint_that_it_was_given_close_by():
    photo, paint = np.full((30, 60, 3), 200, np.uint8), np.full((30, 60, 4), 255, np.uint8)
    photo[:10], paint[:10, :30, :3], paint[:10, 30:, :3] = 40, (250, 0, 0), (0, 0, 250)
    found = recolour(np.full_like(photo, 45), photo, paint, np.ones((30, 60), np.uint8))
    assert np.abs(found[15, [5, 55]] - [(250, 0, 0), (0, 0, 250)]).max() < 15
    assert found[15, [28, 32], :3].max(axis=1).min() > 230, "two paints were mixed"
