import cv2
import numpy as np
import pytest
from helpers import distance
from numpy.lib.stride_tricks import sliding_window_view

from wetpaint.synthesis.diffusion import diffuse
from wetpaint.synthesis.patch_search.coarse_to_fine import Effort, Level, random_field, synthesize
from wetpaint.synthesis.patch_search.exemplar import Exemplar
from wetpaint.synthesis.patch_search.fusion import fuse, screened_poisson
from wetpaint.synthesis.patch_search.upscaling import vote_upscaled


def noise(*shape, seed=0):
    return np.random.default_rng(seed).integers(256, size=shape, dtype=np.uint8)


def patches(image, side):
    padded = np.pad(image.astype(float), [(side // 2,) * 2] * 2 + [(0, 0)], "reflect")
    return sliding_window_view(padded, (side, side), (0, 1))


@pytest.mark.parametrize(
    ("side", "colours", "weight"), [(3, 1, 1), (5, 3, 8), (5, 4, 0.002), (7, 2, 900), (15, 3, 2)]
)
def test_votes_and_errors_match_their_definitions(side, colours, weight):
    style, theirs, ours = noise(20, 27, colours), noise(20, 27, 5, seed=1), noise(17, 19, 5, seed=2)
    exemplar = Exemplar(style, [theirs], [1, weight], patch=side)
    field = random_field(exemplar, ours.shape, 0)
    level, chosen = Level(exemplar, [ours], field), (field[..., 1], field[..., 0])
    votes, counts = np.zeros((16 + side, 18 + side, colours)), np.zeros((16 + side, 18 + side, 1))
    for y, x in np.ndindex(17, 19):
        votes[y : y + side, x : x + side] += patches(style, side)[chosen][y, x].transpose(1, 2, 0)
        counts[y : y + side, x : x + side] += 1
    inner = (slice(side // 2, -(side // 2)),) * 2
    assert np.abs(level.image - (votes / counts)[inner]).max() <= 0.51
    expected = sum(
        w / a.shape[2] * np.square(patches(a, side)[chosen] - patches(b, side)).sum((2, 3, 4))
        for w, a, b in [(1, style, level.image), (weight, theirs, ours)]
    )
    assert level.error == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
def test_a_shifted_guide_is_found_on_any_number_of_threads(keyframe):
    exemplar = Exemplar(keyframe.painting, [keyframe.frame], [1, 4])
    guide, results, threads = np.roll(keyframe.frame, (9, 31), (0, 1)), [], cv2.getNumThreads()
    for count, seed in [(1, 0), (2, 0), (5, 0), (2, 1)]:
        cv2.setNumThreads(count)
        results.append(synthesize(exemplar, [cv2.resize(guide, (640, 480))], Effort(seed=seed)))
    cv2.setNumThreads(threads)
    same = [np.array_equal(results[0].field, other.field) for other in results[1:]]
    assert same == [True, True, False]
    made = synthesize(exemplar, [guide])
    ideal = np.roll(keyframe.painting, (9, 31), (0, 1))
    assert distance(made.image, ideal) < 0.15 * distance(keyframe.painting, ideal)


def test_uniformity_spreads_the_use_of_the_source():
    style, blank = noise(64, 64, 3), np.zeros((64, 64), np.uint8)
    style[:, :16] = 128
    exemplar = Exemplar(style, [blank], [1, 1])
    flat = [
        (synthesize(exemplar, [blank], Effort(uniformity=u)).field[..., 0] < 16).mean()
        for u in (0, 200_000)
    ]
    assert flat[0] > 0.8 and flat[1] < 0.4


def test_masks_say_where_patches_come_from_and_go(keyframe):
    allowed, wanted = np.zeros((2, 240, 320), np.uint8)
    allowed[100:131, 50:91], wanted[:, 160:] = 255, 255
    exemplar = Exemplar(keyframe.painting, [keyframe.frame], [1, 1], allowed)
    made = synthesize(exemplar, [keyframe.frame], wanted=wanted)
    assert allowed[made.field[..., 1], made.field[..., 0]].all()
    assert not made.image[:, :150].any() and made.image[:, 160:].any(axis=2).all()


@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (40, 3)])
def test_pictures_smaller_than_a_patch(shape):
    exemplar = Exemplar(np.full((*shape, 3), 77, np.uint8), [noise(*shape)], [1, 1], patch=7)
    assert (synthesize(exemplar, [noise(*shape[::-1])]).image == 77).all()


@pytest.mark.slow
def test_upscaled_voting_copies_chunks_and_mixes_only_at_seams():
    source, shifts = noise(80, 120, 3), np.zeros((10, 12, 2), np.int16)
    shifts[:, 6:] = 5, 3
    made = np.vstack([vote_upscaled(shifts, source, 4, 47, r) for r in (range(7), range(7, 40))])
    assert np.array_equal(made[:, :22], source[:40, :22])
    assert np.array_equal(made[:, 26:], source[12:52, 46:67])
    assert distance(made[:, 23], 0.625 * source[:40, 23] + 0.375 * source[12:52, 43]) < 0.5


def test_the_poisson_solver_gives_back_a_picture_from_its_own_gradients():
    image = noise(21, 34, 3).astype(np.float32)
    assert (
        distance(screened_poisson(image, np.diff(image, axis=1), np.diff(image, axis=0)), image)
        < 0.01
    )


def test_fusion_keeps_contrast_and_the_chosen_detail():
    a, b = (np.repeat(noise(60, 80, 1, seed=n) // 2 + 64, 3, 2) for n in (0, 1))
    from_b = np.tile(np.arange(80) >= 40, (60, 1))
    made = fuse(a, b, from_b, np.full((60, 80), 0.5, np.float32))
    assert made.std() > 0.95 * a.std()
    assert max(distance(made[:, :35], a[:, :35]), distance(made[:, 45:], b[:, 45:])) < 4


def test_diffusion_fills_between_what_is_known():
    values, known = np.zeros((9, 64, 2), np.float32), np.zeros((9, 64), bool)
    values[:, -4:], known[:, :4], known[:, -4:] = 10, True, True
    row = diffuse(values, known)[4, :, 0]
    assert (row[0], row[-1]) == (0, 10) and 2 < row[32] < 8 and np.diff(row).min() > -0.01
