"""Each kernel against a plain version of the same method."""

import cv2
import numpy as np

from wetpaint.media.paintings.alpha import blend
from wetpaint.synthesis.motion import temporal
from wetpaint.synthesis.motion.comparing import difference, gaps_through
from wetpaint.synthesis.motion.drawing import words
from wetpaint.synthesis.motion.flow import warp
from wetpaint.synthesis.strokes.guiding import cell_gaps
from wetpaint.synthesis.strokes.recolouring import recolour

HEIGHT, WIDTH = 48, 64


def texture(seed, blur=1.0, depth=3):
    noise = np.random.default_rng(seed).normal(size=(HEIGHT, WIDTH, depth))
    smooth = cv2.GaussianBlur(noise, (0, 0), blur)
    return (128 + 40 * smooth / smooth.std()).clip(0, 255).astype(np.uint8)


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


def rgba(image):
    return cv2.cvtColor(image, cv2.COLOR_RGB2RGBA)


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


def test_a_blend_is_within_a_level_and_exact_where_the_mask_is_whole():
    opacity = np.where(B[..., 0] > 150, 255, B[..., 0] * (B[..., 0] > 100)).astype(np.uint8)
    share = opacity[..., None] / 255
    errors = np.abs(blend(B, A, opacity) - (share * B + (1 - share) * A))
    assert errors.max() < 1 and not errors[opacity % 255 == 0].any()


def test_a_colour_takes_the_paint_that_it_was_given_close_by():
    photo, paint = np.full((30, 60, 3), 200, np.uint8), np.full((30, 60, 4), 255, np.uint8)
    photo[:10], paint[:10, :30, :3], paint[:10, 30:, :3] = 40, (250, 0, 0), (0, 0, 250)
    found = recolour(np.full_like(photo, 45), photo, paint, np.ones((30, 60), np.uint8))
    assert np.abs(found[15, [5, 55]] - [(250, 0, 0), (0, 0, 250)]).max() < 15
    assert found[15, [28, 32], :3].max(axis=1).min() > 230, "two paints were mixed"
