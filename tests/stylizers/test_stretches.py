"""A film long enough to be mended in several stretches."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.video.frames import InMemory
from wetpaint.scheduling.workers import Workers
from wetpaint.stylizers.video.film import Film
from wetpaint.stylizers.video.stretches import stretch_at, stretches_of

COUNT = 84


@given(start=st.integers(0, 300), length=st.integers(1, 200), way=st.sampled_from([1, -1]))
def test_each_frame_is_painted_by_the_stretches_that_it_is_read_from(start, length, way):
    run = range(start, start + way * length, way)
    painted = {
        (stretch.number, index)
        for stretch in stretches_of(run)
        for batch in stretch.batches
        for index in stretch.frames_of(batch)
    }
    read = set()
    for count, index in enumerate(run, 1):
        stretch, fade = stretch_at(run[:count])
        assert 0 <= fade < 1
        read |= {(stretch.number, index), (stretch.number + (fade > 0), index)}
    assert read == painted


@pytest.fixture(scope="module")
def film_in(keyframe):
    """A ball that the keyframe does not show rolls past, so there is always a tear."""
    frame, painting, mask = (
        a[:96, :128].copy() for a in (keyframe.frame, keyframe.painting, keyframe.mask)
    )
    frames = [cv2.circle(frame.copy(), (20 + n, 50), 22, (250, 40, 30), -1) for n in range(COUNT)]
    footage, keys = InMemory([frame, *frames[1:]]), {0: Keyframe(0, frame, painting, mask)}
    return lambda folder, span=range(COUNT): Film(footage, keys, span, folder)


def painted(film, workers=None):
    film.paint(workers or Workers(), lambda _: None)
    return np.array([paint for _, paint, _ in film.frames()])


@pytest.fixture(scope="module")
def whole(film_in, tmp_path_factory):
    return painted(film_in(tmp_path_factory.mktemp("whole")))


@pytest.mark.slow
def test_one_keyframe_keeps_three_workers_busy_and_gives_the_same_film(film_in, whole, tmp_path):
    meeting = threading.Barrier(3, timeout=120)
    with ThreadPoolExecutor(3, initializer=meeting.wait) as cluster:
        assert np.array_equal(painted(film_in(tmp_path), Workers(cluster, 4)), whole)


@pytest.mark.slow
def test_no_frame_jumps_where_a_stretch_takes_over(whole):
    change = np.abs(np.diff(whole.astype(int), axis=0)).mean(axis=(1, 2, 3))
    assert 0 < change[33:42].max() < 1.5 * change[20:33].max()


@pytest.mark.slow
def test_a_part_that_ends_in_a_fade_is_as_in_the_whole(film_in, whole, tmp_path):
    assert np.array_equal(painted(film_in(tmp_path, range(30, 38))), whole[30:38])


@pytest.mark.slow
def test_a_film_stopped_in_two_stretches_goes_on(film_in, whole, tmp_path):
    def stop(done):
        if done > 0.7:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        film_in(tmp_path).paint(Workers(), stop)
    assert np.array_equal(painted(again := film_in(tmp_path)), whole)
    assert 0 < again.painted < 0.4 * COUNT


def test_two_chains_that_wait_for_the_same_batch_both_go_on():
    batch, got = Future(), []

    def chain():
        got.append((yield batch))

    threading.Timer(0.1, batch.set_result, ["frames"]).start()
    Workers(width=3).run_chains([chain(), chain()])
    assert got == ["frames", "frames"]
