import cv2
import numpy as np
import pytest

from wetpaint.synthesis.motion.flow import pixel_grid
from wetpaint.synthesis.motion.mls import deform
from wetpaint.synthesis.styleblit import every_pixel
from wetpaint.synthesis.styleblit.every_pixel import (
    Guides,
    Rules,
    match_field,
    new_memory,
    seed_table,
    vote,
)

RNG = np.random.default_rng(0)
SOURCE = cv2.blur(RNG.integers(256, size=(90, 120, 3), dtype=np.uint8), (5, 5))


def test_deform():
    here, there = RNG.uniform(0, 500, (2, 2, 20)).astype(np.float32)
    xs, ys = np.float32([0, 133, 480]), np.float32([20, 305])
    ours = deform(here, there, xs, ys)
    p, q = here[0] + 1j * here[1], there[0] + 1j * there[1]
    for j, i in np.ndindex(2, 3):
        v = xs[i] + 1j * ys[j]
        weights = 1 / (np.abs(p - v) ** 2 + 1)
        turn, shift = np.linalg.lstsq(np.column_stack([p * weights, weights]), q * weights)[0]
        assert complex(*ours[j, i]) == pytest.approx(turn * v + shift, abs=0.05)


def guides(wobble=0.0):
    places = pixel_grid(30, 40) * np.float32(2.5) + np.float32(4 + wobble)
    marks = cv2.remap(SOURCE, places, None, cv2.INTER_LINEAR)
    return Guides(places, marks, SOURCE, np.ones((30, 40), np.uint8))


def test_match_field_follows_the_published_algorithm():
    given, table = guides(), seed_table()
    ours = match_field(given, Rules(2, 24.0, 3.0, 0, 0, 0.0), table, new_memory(30, 40))
    used = set()
    for y, x in np.ndindex(30, 40):
        for level in range(len(every_pixel.SPACINGS)):
            seed = np.clip(table[level, y, x] + np.array([x, y]), 0, (39, 29))
            shift = np.floor(given.places[seed[1], seed[0]] + 0.5).astype(int) - 2 * seed
            u, v = shift + 2 * np.array([x, y])
            marks = np.abs(given.marks[y, x].astype(int) - SOURCE[max(v, 0), max(u, 0)]).sum()
            if marks + 3 * np.abs(given.places[y, x] - (u, v)).sum() < 24:
                break
        assert np.array_equal(ours[y, x], shift)
        used.add(level)
    assert len(used) >= 4


def test_memory_keeps_chunks_through_jitter():
    rules, memory = Rules(2, 40.0, 3.0, 6, 0, 0.0), new_memory(30, 40)
    first = match_field(guides(), rules, seed_table(), memory)
    kept, fresh = (
        match_field(guides(0.6), rules, seed_table(), m) for m in (memory, new_memory(30, 40))
    )
    assert (kept != first).mean() < 0.5 * (fresh != first).mean()


def test_vote():
    field = np.kron(RNG.integers(-5, 30, (3, 4, 2)), np.ones((5, 5, 1))).astype(np.int16)
    strength = RNG.choice(np.uint8([0, 90, 255]), (15, 20))
    padded, grid = np.pad(field, [(1, 1), (1, 1), (0, 0)], "edge"), pixel_grid(30, 40).astype(int)
    total = 0
    for y, x, weight in [(1, 1, 4), (0, 1, 1), (2, 1, 1), (1, 0, 1), (1, 2, 1)]:
        at = (grid + padded[y : y + 15, x : x + 20].repeat(2, 0).repeat(2, 1)).clip(0)
        total += weight / 8 * SOURCE[at[..., 1], at[..., 0]]
    plain = 128 + (total - 128) * strength.repeat(2, 0).repeat(2, 1)[..., None] / 255
    assert np.abs(vote(field, SOURCE, strength, 2) - plain).max() <= 1
