import threading
import time

import pytest
from helpers import wait_for

from wetpaint.scheduling import scheduler
from wetpaint.scheduling.scheduler import WAITING, Background, Derived


def costly(n):
    started = time.thread_time()
    while time.thread_time() < started + 0.02:
        pass
    return n


def test_a_file_waits_for_each_result_and_works_it_out_once():
    value, done = Derived(WAITING), []
    results = [value.update(n, lambda n=n: done.append(n) or 2 * n) for n in (1, 1, 2)]
    assert results == [2, 2, 4] and done == [1, 2]


def test_live_the_old_result_serves_and_only_the_newest_inputs_are_worked_on():
    value, allowed, done = Derived(Background()), threading.Event(), []

    def ask(n):
        return value.update(n, lambda: allowed.wait(20) and (done.append(n) or n))

    assert [ask(n) for n in (1, 2, 3)] == [None] * 3
    allowed.set()
    wait_for(lambda: ask(4) == 4)
    assert done == [1, 4]


def test_a_spent_budget_holds_back_renewals_but_nothing_urgent(monkeypatch):
    monkeypatch.setattr(scheduler, "SHARE_OF_A_CORE", 1e-6)
    monkeypatch.setattr(scheduler, "SAVED_S", 1e-4)
    value = Derived(Background())

    for n in 1, 2:
        wait_for(lambda n=n: value.update(n, lambda: costly(n)) == n)
    assert value.update(3, lambda: 3) == 2 and not value.pending
    wait_for(lambda: value.update(3, lambda: 3, urgent=True) == 3)


def test_under_the_pen_a_costly_renewal_waits_its_turn_and_holds_up_no_other(monkeypatch):
    monkeypatch.setattr(scheduler, "SHARE_UNDER_THE_PEN", 1e-6)
    monkeypatch.setattr(scheduler, "PEN_REST_S", 3600)
    background = Background()
    slow, other = Derived(background), Derived(background)
    background.note_stroke()
    for n in 1, 2:
        wait_for(lambda n=n: slow.update(n, lambda: costly(n)) == n)
    for n in 1, 2:
        wait_for(lambda n=n: slow.update(3, lambda: 3) == 2 and other.update(n, lambda: n) == n)
    monkeypatch.setattr(scheduler, "PEN_REST_S", 0)
    background.note_stroke()
    wait_for(lambda: slow.update(3, lambda: 3) == 3)


def test_a_failure_is_raised_once_and_new_inputs_are_tried():
    value = Derived(WAITING)
    with pytest.raises(ZeroDivisionError):
        value.update(0, lambda: 1 / 0)
    assert value.update(0, lambda: 1 / 0) is None and value.update(2, lambda: 1 / 2) == 0.5
