import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from wetpaint.scheduling.relay import Relay
from wetpaint.scheduling.workers import Workers


def test_a_frame_is_followed_while_the_one_before_is_painted():
    meeting = threading.Barrier(2, timeout=20)

    def stages(number):
        yield
        if number == 1:
            meeting.wait()
        yield
        if number == 0:
            meeting.wait()
        return number

    with closing(Relay()) as relay:
        assert list(relay.in_order(map(stages, range(9)), ahead=3)) == list(range(9))


def test_a_frame_may_end_early_or_fail_and_the_next_goes_on():
    def stages(number):
        if number == 0:
            return "plain"
        yield
        return 1 / (number - 1)

    with closing(Relay()) as relay:
        early, failed, later = (relay.start(stages(number)) for number in range(3))
        with pytest.raises(ZeroDivisionError):
            failed.result()
        assert (early.result(), later.result()) == (["plain"], [1])


def test_the_workers_time_counts_while_their_client_does_something_else():
    with ThreadPoolExecutor(1) as cluster:
        workers, started = Workers(cluster, width=3), time.perf_counter()
        for _ in workers.in_order([(time.sleep, 0.05)] * 3):
            time.sleep(0.2)  # Writing a frame, during which the other tasks end.
        assert 0.15 <= workers.busy.lap() < time.perf_counter() - started - 0.2
