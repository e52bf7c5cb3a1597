"""Each kernel against a plain version of the same method."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.synthesis.jit import WORST, patch_error
from wetpaint.synthesis.motion import temporal
from wetpaint.synthesis.motion.comparing import difference
from wetpaint.synthesis.motion.drawing import words
from wetpaint.synthesis.motion.flow import pixel_grid, warp
from wetpaint.synthesis.strokes import mosaic, search, territory
from wetpaint.synthesis.strokes.blending import over
from wetpaint.synthesis.strokes.chunks import CHUNK, CROWDED, advect, respace
from wetpaint.synthesis.strokes.recolouring import recolour

HEIGHT, WIDTH = 48, 64


def texture(seed, blur=1.0, depth=3):
    noise = np.random.default_rng(seed).normal(size=(HEIGHT, WIDTH, depth))
    smooth = cv2.GaussianBlur(noise, (0, 0), blur)
    return (128 + 40 * smooth / smooth.std()).clip(0, 255).astype(np.uint8)


def plain_error(a, b, x, y, dx, dy):
    if not (0 <= x + dx < WIDTH and 0 <= y + dy < HEIGHT):
        return WORST
    lefts = [u for u in range(WIDTH - 10) if 0 <= u + dx < WIDTH - 10]
    tops = [v for v in range(HEIGHT - 10) if 0 <= v + dy < HEIGHT - 10]
    if not lefts or not tops:
        return WORST
    u, v = min(lefts, key=lambda u: abs(u - x + 5)), min(tops, key=lambda v: abs(v - y + 5))
    ours, theirs = a[v : v + 11 : 2, u : u + 11], b[v + dy : v + dy + 11 : 2, u + dx : u + dx + 11]
    return np.abs(ours.astype(int) - theirs).reshape(6, 33)[:, :32].mean()


def sources_of(paint, base):
    full = np.full((1, HEIGHT, WIDTH), 255, np.uint8)
    return search.Sources(np.dstack([paint, full[0]])[None], base[None], full)


def new_chunks():
    return respace(np.zeros(0, CHUNK), HEIGHT, WIDTH, 8.0)


def places(chunks):
    return np.column_stack([chunks["x"], chunks["y"]])


A, B = texture(1), texture(2)


@given(
    st.integers(0, WIDTH - 1),
    st.integers(0, HEIGHT - 1),
    st.integers(-70, 70),
    st.integers(-50, 50),
)
def test_patch_error(x, y, dx, dy):
    assert patch_error(A, B, x, y, dx, dy) == pytest.approx(plain_error(A, B, x, y, dx, dy))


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


def test_chunks_travel_by_whole_pixels_and_keep_their_paint():
    chunks, _ = new_chunks()
    before = places(chunks)
    for _ in range(5):
        advect(chunks, np.full((24, 32, 2), (0.2, -0.6), np.float32), 2.0)
    assert np.array_equal(places(chunks), before - (2, -6))
    assert np.array_equal(places(chunks) + np.column_stack([chunks["dx"], chunks["dy"]]), before)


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


def test_search_comes_near_an_exhaustive_one_and_then_settles():
    base, guide = texture(4, 5), texture(5, 5)
    sources, (chunks, around) = sources_of(A, base), new_chunks()
    chunks["needed"] = 1
    index = search.index_colours(sources.base, sources.solid, 1)
    slot, x, y = index[search.colour_bin(base, 9, 9), 0]
    assert slot == 0 and np.array_equal(base[y, x] // 16, base[9, 9] // 16)

    def rounds(seeds):
        for seed in seeds:
            search.search(chunks, around, guide, sources, index, search.Searching(3.0, 0.0), seed)
        return chunks[["dx", "dy"]].tolist()

    shifts, points = rounds(range(10)), places(chunks).astype(int).tolist()
    assert rounds(range(10, 14)) == shifts
    ours = [
        plain_error(guide, base, *point, *shift)
        for point, shift in zip(points, shifts, strict=True)
    ]
    everywhere = [(u, v) for u in range(0, WIDTH, 2) for v in range(0, HEIGHT, 2)]
    best = [
        min(patch_error(guide, base, x, y, u - x, v - y) for u, v in everywhere) for x, y in points
    ]
    assert np.mean(ours) < 1.5 * np.mean(best)


def test_claim_and_draw():
    rng, (chunks, _) = np.random.default_rng(0), new_chunks()
    chunks["slot"], chunks["needed"] = 0, 1
    chunks["dx"], chunks["dy"] = rng.integers(-9, 9, (2, len(chunks)))
    cones, grid = territory.ragged_cones(8.0), pixel_grid(HEIGHT, WIDTH).astype(int)
    stack = np.full((len(chunks), HEIGHT + 24, WIDTH + 24), territory.NO_CLAIM)
    for n, (x, y) in enumerate(places(chunks).astype(int)):
        stack[n, y : y + 24, x : x + 24] = cones[chunks["shape"][n] % len(cones)] | n
    two = np.sort(stack, axis=0)[:2, 12:-12, 12:-12]
    claims = np.empty((2, HEIGHT, WIDTH + 48), np.int32)
    territory.claim(claims, chunks, cones, -24, 0)
    assert np.array_equal(claims[:, :, 24:-24], two)

    base, guide = texture(6), texture(7)
    paint, soft = (np.pad(i, [(9, 9), (9, 9), (0, 0)], "reflect").astype(int) for i in (A, base))

    def seen_by(claim):
        chunk = chunks[np.minimum(claim & territory.INDEX_MASK, len(chunks) - 1)]
        source = grid[..., 1] + chunk["dy"] + 9, grid[..., 0] + chunk["dx"] + 9
        excess = guide - soft[source] - (guide - soft[source]).clip(-5, 5)
        return (paint[source] + excess).clip(0, 255)

    distances = two >> territory.INDEX_BITS
    share = (0.5 - (distances[1] - distances[0]) / 64).clip(0)[..., None]
    out, full = np.zeros((HEIGHT, WIDTH, 4), np.uint8), np.full((HEIGHT, WIDTH), 255, np.uint8)
    layers = sources_of(A, base), guide, full, full
    mosaic.draw(words(out), chunks, cones, *layers, (0, 0, 60, HEIGHT), 5, 32)
    plain = (1 - share) * seen_by(two[0]) + share * seen_by(two[1])
    assert np.abs(out[:, :60, :3] - plain[:, :60]).max() <= 1 and not out[:, 60:].any()


@given(seed=st.integers(0, 99), width=st.integers(1, 40), left=st.integers(0, 39))
def test_wild_chunks_are_drawn_within_their_box(seed, width, left):
    rng, (chunks, _) = np.random.default_rng(seed), new_chunks()
    chunks["needed"], chunks["fade"] = rng.integers(2, size=(2, len(chunks))) * [[1], [0.5]]
    for name in ("slot", "old_slot"):
        chunks[name] = rng.integers(-1, 1, len(chunks))
    for name in ("dx", "dy", "old_dx", "old_dy"):
        chunks[name] = rng.integers(-500, 500, len(chunks))
    grey, full = np.full((HEIGHT, WIDTH, 3), 90, np.uint8), np.full((HEIGHT, WIDTH), 255, np.uint8)
    out, right = np.zeros((HEIGHT, WIDTH, 4), np.uint8), min(WIDTH, max(16, left + width))
    layers = territory.ragged_cones(8.0), sources_of(grey, grey), grey, full, full
    mosaic.draw(words(out), chunks, *layers, (left, 3, right, 40), 5, 32)
    assert (out[3:40, left:right] == (90, 90, 90, 255)).all()
    assert np.count_nonzero(out[..., 3]) == 37 * (right - left)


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
