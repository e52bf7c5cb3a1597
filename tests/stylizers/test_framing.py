import numpy as np
import pytest

from wetpaint.media.pictures.shapes import Crop
from wetpaint.stylizers.enlarge.prints import Print
from wetpaint.tracking.framing import Follower, calm_crops
from wetpaint.tracking.people.heads import HeadFinder

UPRIGHT = Crop.largest((1280, 720), (9, 16))
TIMES = np.arange(300) / 30


def head(middle, width=0.18):
    return np.array([[middle - width / 2, 0.2, middle + width / 2, 0.7]])


def crops_for(heads_at, crop=UPRIGHT):
    return calm_crops(crop, {at: heads_at(at) for at in np.arange(61) / 6}, TIMES)


def holds(crop, heads):
    return crop.left <= heads[0, 0] + 1e-3 and heads[0, 2] <= crop.left + crop.width + 1e-3


def test_a_sway_leaves_the_frame_still():
    lefts = [crop.left for crop in crops_for(lambda at: head(0.4 + 0.02 * np.sin(3 * at)))]
    assert np.ptp(lefts) < 0.006


@pytest.mark.parametrize("seed", range(5))
def test_a_walk_is_followed_smoothly_and_the_head_is_never_cut(seed):
    stops = np.random.default_rng(seed).uniform(0.1, 0.9, 6)

    def heads_at(at):
        return head(np.interp(at, np.arange(6) * 2, stops))

    crops = crops_for(lambda at: heads_at(at)[: int(not 4 < at < 4.5)])
    assert all(holds(crop, heads_at(at)) for crop, at in zip(crops, TIMES, strict=True))
    assert np.abs(np.diff([crop.left for crop in crops], 2)).max() < 0.002


def test_a_close_up_gets_a_wider_frame_that_is_filled():
    crop = crops_for(lambda _: head(0.5, 0.4))[0]
    assert holds(crop, head(0.5, 0.4)) and crop.top < 0
    cut = crop.cut(np.full((720, 1280, 3), 200, np.uint8), (270, 480))
    assert cut.shape == (480, 270, 3) and cut.min() == 200


def test_a_live_frame_waits_and_then_glides():
    follower = Follower(UPRIGHT)
    follower.see(head(0.3), 0)
    first = follower.crop_at(0)
    follower.see(head(0.31), 1)
    assert follower.crop_at(2) == first and holds(first, head(0.3))
    follower.see(head(0.6), 2)
    lefts = [follower.crop_at(2 + step / 30).left for step in range(60)]
    assert (np.diff(lefts) > 0).all() and lefts[1] - lefts[0] < 0.005
    assert holds(follower.crop_at(3.2), head(0.6))


def test_a_head_is_found_where_it_is(frame):
    finder = HeadFinder()
    [here], [there] = finder(frame), finder(np.roll(frame, 64, axis=1))
    assert there - here == pytest.approx((0.2, 0, 0.2, 0), abs=0.03)
    assert not len(finder(np.zeros_like(frame)))


def test_a_print_keeps_colours_that_its_painting_lacks(keyframe):
    draft = keyframe.painting.copy()
    draft[20:60, 20:80] = 20, 40, 220
    made = np.vstack(list(Print(keyframe.painting, draft, (960, 720)).strips(lambda _: None)))
    assert np.abs(made[75:165, 75:225].mean(axis=(0, 1)) - (20, 40, 220)).max() < 3
