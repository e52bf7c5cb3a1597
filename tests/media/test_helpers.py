import gc
import os
import subprocess
import sys
import time
from operator import methodcaller

import numpy as np
import psutil
import pytest
from helpers import wait_for

from wetpaint import Studio, write_image
from wetpaint.client.painting.remote_desk import HELPER
from wetpaint.client.threads import stuck_stages
from wetpaint.media.errors import WetpaintError
from wetpaint.media.helpers import Helper, Resident
from wetpaint.media.pictures.sizes import size_named
from wetpaint.media.shared_memory import ROOM


@pytest.fixture(scope="module")
def helper():
    return Helper("test helper")


def test_pictures_of_any_size_go_there_and_back_as_copies(helper):
    rng = np.random.default_rng(0)
    pictures = [rng.integers(256, size=n, dtype=np.uint8) for n in (0, 9, 10**6, ROOM + 1, 10**5)]
    first = helper.submit(list, pictures).result()
    helper.submit(np.negative, pictures[2]).result()
    assert all(map(np.array_equal, first, pictures)) and first[2].flags.writeable
    assert helper.submit(os.getpid).result() == helper.pid != os.getpid()


def test_an_error_comes_back_with_its_sentence_and_a_print_does_no_harm(helper):
    with pytest.raises(WetpaintError, match="1920x1080"):
        helper.submit(size_named, "huge").result()
    pid = helper.pid
    helper.submit(os.write, 1, b"noise").result()
    assert helper.submit(os.getpid).result() == pid


def test_a_resident_keeps_its_state_and_is_made_afresh_after_a_kill(helper):
    resident = Resident(helper, list)
    resident.submit(list.append, 1)
    assert resident.submit(methodcaller("copy")).result() == [1]
    psutil.Process(helper.pid).kill()
    assert resident.submit(len).result() == 0


def test_a_resident_goes_when_nobody_needs_it(helper):
    def memory():
        helper.submit(int).result()
        return psutil.Process(helper.pid).memory_info().rss

    resident = Resident(helper, list)
    resident.submit(list.append, np.ones(60 * 2**20, np.uint8)).result()
    before = memory()
    del resident
    gc.collect()
    assert memory() < before - 50 * 2**20


def test_work_that_ends_every_helper_is_given_up_with_a_remedy(helper):
    with pytest.raises(WetpaintError, match="test helper keeps stopping"):
        helper.submit(os._exit, 1).result()
    assert helper.submit(abs, -2).result() == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="It needs SIGSTOP.")
def test_a_helper_that_hangs_is_replaced_and_reported(helper, monkeypatch):
    monkeypatch.setattr("wetpaint.media.helpers.STALLED_S", 2)
    psutil.Process(hung := helper.submit(os.getpid).result()).suspend()
    assert helper.submit(os.getpid).result() != hung and "started again" in helper.problem


@pytest.mark.slow
def test_a_studio_closes_without_a_paper_reader_that_hangs(tmp_path, frame, monkeypatch):
    monkeypatch.setattr("wetpaint.media.helpers.STALLED_S", 1000)
    write_image(tmp_path / "desk.png", frame)
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.choose_paper(tmp_path / "desk.png")
        wait_for(lambda: studio.paper.sighting.advice)
        (reader := psutil.Process(HELPER.pid)).suspend()
        wait_for(lambda: "paper reader" in stuck_stages(1))
    assert not reader.is_running() and "paper reader" not in stuck_stages(0)


def test_a_helper_ends_with_a_parent_that_is_killed():
    code = (
        "import os, sys; from wetpaint.media.helpers import Helper; helper = Helper('x');"
        "print(helper.submit(os.getpid).result(), flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-P", "-c", code], **pipes) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    deadline = time.perf_counter() + 60
    with pytest.raises(psutil.NoSuchProcess):
        while time.perf_counter() < deadline:
            if child.status() == psutil.STATUS_ZOMBIE:
                raise psutil.NoSuchProcess(child.pid)
            time.sleep(0.05)
