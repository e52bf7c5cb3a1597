"""Each kernel against a plain version of the same method."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.synthesis.jit import WORST, patch_error, scramble
from wetpaint.synthesis.motion import arap, gaussians, temporal
from wetpaint.synthesis.motion.flow import pixel_grid, warp
from wetpaint.synthesis.strokes import mosaic, search, territory
from wetpaint.synthesis.strokes.chunks import CHUNK, CROWDED, advect, respace
from wetpaint.synthesis.strokes.matching import Matching, Sources, match
from wetpaint.synthesis.styleblit.at_points import blit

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


def sources_of(scene, paint, base):
    full = np.full((1, HEIGHT, WIDTH), 255, np.uint8)
    return Sources(scene[None], 0 * full, np.dstack([paint, full[0]])[None], base[None], full)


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


def test_splat():
    centres, colours = gaussians.scatter(HEIGHT, WIDTH, 5)
    gaps = pixel_grid(HEIGHT, WIDTH)[:, :, None] - (centres - 9)
    weights = np.exp(-0.5 * (gaps**2).sum(axis=3) / 16) * (np.abs(gaps).max(axis=3) <= 10)
    plain = (128 + 110 * weights @ colours).clip(0, 255)
    assert np.abs(gaussians.splat(centres - 9, colours, 4.0, HEIGHT, WIDTH) - plain).max() < 1


def test_match_blocks():
    rest, frame = arap.rest_grid(HEIGHT, WIDTH), texture(1) // 2 + B // 2
    found = arap.match_blocks(A, frame, rest, rest, 2).reshape(-1, 4)
    for point, (*place, _, _) in zip(rest.reshape(-1, 2), found, strict=True):
        x, y = np.floor(point + 0.5).astype(int)
        shifts = [(u, v) for v in range(-2, 3) for u in range(-2, 3)]
        costs = [plain_error(A, frame, x, y, *s) + arap.INERTIA * np.abs(s).sum() for s in shifts]
        assert place - point == pytest.approx(shifts[np.argmin(costs)], abs=1e-4)


def test_regularise():
    rng, rest = np.random.default_rng(0), arap.rest_grid(24, 32)
    goals = (rest + rng.normal(0, 2, rest.shape)).astype(np.float32)
    trust = rng.uniform(0.1, 1, rest.shape[:2]).astype(np.float32)
    stiffness = rng.random(np.subtract(trust.shape, 1), np.float32)
    sums, weights = goals * trust[..., None], trust.copy()
    for (i, j), weight in np.ndenumerate(stiffness):
        square = np.s_[i : i + 2, j : j + 2]
        before, after = rest[square].reshape(4, 2), goals[square].reshape(4, 2)
        u, _, vt = np.linalg.svd((before - before.mean(0)).T @ (after - after.mean(0)))
        sums[square] += weight * ((before - before.mean(0)) @ u @ vt + after.mean(0)).reshape(
            2, 2, 2
        )
        weights[square] += weight
    assert np.allclose(
        arap.regularise(rest, goals, trust, stiffness, 1), sums / weights[..., None], atol=1e-3
    )


def test_the_grid_finds_a_turned_and_shifted_scene(frame):
    motion, rest = cv2.getRotationMatrix2D((140, 90), 5, 1), arap.rest_grid(240, 320)
    motion[:, 2] += (9, -5)
    moved = cv2.warpAffine(frame, motion, (320, 240), borderMode=cv2.BORDER_REFLECT)
    stiffness = np.ones(np.subtract(rest.shape[:2], 1), np.float32)
    points, _ = arap.register(arap.pyramid(frame), arap.pyramid(moved), rest, stiffness)
    assert np.percentile(np.linalg.norm(points - cv2.transform(rest, motion), axis=2), 75) < 1


def test_blit_follows_the_published_algorithm():
    field = (texture(3, 9, 2) / 12).astype(np.float32)
    points = np.random.default_rng(0).integers(0, (WIDTH, HEIGHT), (150, 2))

    def at(point):
        return field[np.clip(point[1], 0, HEIGHT - 1), np.clip(point[0], 0, WIDTH - 1)]

    def seed(i, j, spacing):
        jitter = scramble(i, j, 7 + spacing)
        return (
            np.array([i, j]) * spacing
            + np.array([jitter & 255, jitter >> 8 & 255]) * spacing // 256
        )

    def plain(point):
        for spacing in (32, 16, 8):
            i, j = point // spacing
            seeds = [seed(i + u, j + v, spacing) for v in (-1, 0, 1) for u in (-1, 0, 1)]
            shift = np.floor(at(min(seeds, key=lambda s: ((s - point) ** 2).sum())) + 0.5)
            if np.linalg.norm(shift - at(point)) < 1.9:
                return shift
        return np.floor(at(point) + 0.5)

    ours = blit(points.astype(np.float32), field, 1.0, 32, 1.9, 7)
    assert np.array_equal(ours[:, :2], [plain(point) for point in points])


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


def test_match_takes_the_best_offer_that_is_close_enough():
    chunks, _ = new_chunks()
    alone = np.repeat(np.arange(len(chunks), dtype=np.int32)[:, None], 8, axis=1)
    scene = np.roll(A, (1, -2), (0, 1))
    scene[:, :24] = B[:, :24]
    offers = np.tile(np.float32([1, 1, 2, -1]), (1, len(chunks), 1))
    rules = Matching(20.0, 0.0, 0.0, 0.0, 0.0)
    match(
        chunks,
        alone,
        scene,
        sources_of(A, A, A),
        np.zeros((1, 2, 3)),
        np.array([0]),
        offers,
        rules,
        False,
    )
    for chunk, (x, y) in zip(chunks, places(chunks).astype(int), strict=True):
        error, shift = min((plain_error(scene, A, x, y, *s), s) for s in [(0, 0), (1, 1), (2, -1)])
        assert chunk["matched"] == (error <= 14)
        assert not chunk["matched"] or (chunk["dx"], chunk["dy"]) == shift
    assert 0.3 < chunks["matched"].mean() < 0.8


def test_search_comes_near_an_exhaustive_one_and_then_settles():
    base, guide = texture(4, 5), texture(5, 5)
    sources, (chunks, around) = sources_of(A, A, base), new_chunks()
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
    chunks["slot"], chunks["tint"] = 0, rng.integers(0, 2, len(chunks))
    chunks["dx"], chunks["dy"] = rng.integers(-9, 9, (2, len(chunks)))
    cones, grid = territory.ragged_cones(8.0), pixel_grid(HEIGHT, WIDTH).astype(int)
    stack = np.full((len(chunks), HEIGHT + 24, WIDTH + 24), territory.NO_CLAIM)
    for n, (x, y) in enumerate(places(chunks).astype(int)):
        stack[n, y : y + 24, x : x + 24] = cones[chunks["shape"][n] % len(cones)] | n
    two = np.sort(stack, axis=0)[:2, 12:-12, 12:-12]
    claims = territory.claim(chunks, cones, 0, HEIGHT, WIDTH)
    assert np.array_equal(claims[:, :, 12:-12], two)

    base, guide = texture(6), texture(7)
    paint, soft = (np.pad(i, [(9, 9), (9, 9), (0, 0)], "reflect").astype(int) for i in (A, base))

    def seen_by(claim):
        chunk = chunks[np.minimum(claim & territory.INDEX_MASK, len(chunks) - 1)]
        source = grid[..., 1] + chunk["dy"] + 9, grid[..., 0] + chunk["dx"] + 9
        excess = guide - soft[source] - (guide - soft[source]).clip(-5, 5)
        return (paint[source] + chunk["tint"][..., None] * excess).clip(0, 255)

    distances = two >> territory.INDEX_BITS
    share = (0.5 - (distances[1] - distances[0]) / 64).clip(0)[..., None]
    out, layers = (
        np.empty_like(A),
        mosaic.Layers(B, B, guide, np.full((HEIGHT, WIDTH), 255, np.uint8)),
    )
    boil = np.zeros((len(chunks), 2), np.int32)
    mosaic.draw(
        chunks, boil, claims, 0, sources_of(A, A, base), layers, mosaic.Finish(5, 9, 32), out
    )
    assert np.abs(out - ((1 - share) * seen_by(two[0]) + share * seen_by(two[1]))).max() <= 1
