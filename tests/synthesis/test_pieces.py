"""The lattice's kernels, on paint whose every pixel is its own."""

import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.synthesis.motion.drawing import words
from wetpaint.synthesis.motion.flow import pixel_grid
from wetpaint.synthesis.pieces.lattice import UNLAID, advect, unlaid
from wetpaint.synthesis.pieces.laying import in_pixels, lay
from wetpaint.synthesis.pieces.stamping import stiffen

SPACING = 6
NOISE = np.random.default_rng(0).integers(256, size=(144, 192, 4), dtype=np.uint8)
PAINT = cv2.GaussianBlur(NOISE, (0, 0), 1.5)


def one_piece(matrix, rows=10, columns=12):
    nodes = unlaid(rows, columns)
    places = cv2.transform(SPACING * pixel_grid(rows, columns), matrix)
    nodes["u"], nodes["v"] = places.transpose(2, 0, 1)
    nodes["angle"] = np.arctan2(matrix[1, 0], matrix[0, 0])
    nodes["settled"], nodes["stamp"] = 0, 1
    return nodes


def laid(nodes, size, zoom=1.0, opacity=1.0):
    out = np.full((*size[::-1], 4), 7, np.uint8)
    maps, opacities = in_pixels(nodes, SPACING, zoom), np.full(nodes.shape, opacity, np.float32)
    lay(words(out), words(PAINT), nodes, maps, opacities, SPACING, zoom, 0, len(nodes) - 1)
    return out


def test_an_upright_piece_is_an_exact_copy_at_any_zoom_and_keeps_the_alpha():
    nodes = one_piece(np.array([[1, 0, 20.2], [0, 1, 9.9]]))
    for zoom in 1, 2:
        out = laid(nodes, (64 * zoom, 48 * zoom), float(zoom))
        expected = PAINT[10 * zoom :, 20 * zoom :][: 48 * zoom, : 64 * zoom]
        assert np.array_equal(out[..., :3], expected[..., :3]) and (out[..., 3] == 7).all()


def test_a_turned_piece_is_the_paint_turned_and_tinted():
    matrix = cv2.getRotationMatrix2D((0, 0), -35, 1) + np.array([[0, 0, 70], [0, 0, 20]])
    nodes = one_piece(matrix)
    nodes["red"], nodes["blue"] = 20, -30
    turned = cv2.warpAffine(PAINT, matrix, (64, 48), flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR)
    expected = (turned[..., :3] + np.array([20, 0, -30])).clip(0, 255)
    assert np.abs(laid(nodes, (64, 48))[..., :3] - expected).max() <= 2
    assert np.abs(laid(nodes, (64, 48), opacity=0.5)[..., :3] - (expected + 7) / 2).max() <= 2


def test_a_stamp_travels_with_the_flow_and_is_not_stretched_by_it():
    last, nodes = one_piece(np.eye(2, 3) + np.array([[0, 0, 30], [0, 0, 30]])), unlaid(10, 12)
    flow = np.zeros((28, 34, 2), np.float32)
    flow[..., 0] = np.linspace(-0.5, -1.5, 34)
    advect(last, nodes, flow, 2.0, SPACING)
    assert (nodes["settled"] != UNLAID).all() and np.diff(nodes["u"]).max() < SPACING - 0.1
    stiffen(nodes, SPACING)
    assert np.allclose(np.diff(nodes["u"]), SPACING, atol=1e-3)
    assert np.allclose(nodes["u"] - last["u"], -2, atol=0.1)


@given(st.integers(0, 99), st.integers(1, 70), st.integers(1, 50), st.floats(0.3, 4))
def test_wild_nodes_touch_only_the_picture(seed, width, height, zoom):
    rng, nodes = np.random.default_rng(seed), unlaid(10, 12)
    for name in "u", "v", "angle", "red":
        nodes[name] = rng.normal(0, 500, nodes.shape)
    nodes["settled"] = rng.choice([UNLAID, 0], nodes.shape)
    memory = np.full(width * height + 64, 5, np.uint32)
    out, opacity = memory[32:-32].reshape(height, width), np.ones(nodes.shape, np.float32)
    lay(out, words(PAINT), nodes, in_pixels(nodes, SPACING, zoom), opacity, SPACING, zoom, 0, 9)
    assert (memory[:32] == 5).all() and (memory[-32:] == 5).all() and not (out >> 24).any()
