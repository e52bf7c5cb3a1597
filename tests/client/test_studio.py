import os
import subprocess
import sys
import threading

import psutil
import pytest
from helpers import distance, free_address, wait_for

from wetpaint.client.painting.remote_desk import HELPER
from wetpaint.client.pipeline import engine_host as engine_host
from wetpaint.client.studio import Studio
from wetpaint.client.threads import Latest
from wetpaint.media.devices.sources import Playback
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.frames import Footage, InMemory
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.page import Page
from wetpaint.unet.inference import Network


@pytest.fixture
def files(tmp_path, keyframe, monkeypatch):
    monkeypatch.setattr(Footage, "rate", 3)  # This leaves the trainer some time.
    write_image(tmp_path / "scene.png", keyframe.frame)
    write_image(tmp_path / "painting.png", keyframe.painting)
    return tmp_path


def shows(studio, painting, levels=16):
    picture = studio.pictures.item
    return picture and distance(picture.image, painting) < levels


def test_only_the_newest_item_is_handed_on():
    latest = Latest()
    for item in "abc":
        latest.put(item)
    assert latest.after(None) == "c" and latest.after("c", 0.01) is None


def test_the_plain_picture_shows_while_the_engine_gets_ready(files, keyframe, monkeypatch):
    compiled, compile_kernels = threading.Event(), engine_host.compile_kernels
    monkeypatch.setattr(
        engine_host, "compile_kernels", lambda n: compiled.wait(60) and compile_kernels(n)
    )
    with Studio(files / "project", free_address()) as studio:
        studio.choose_source(str(files / "scene.png"))
        studio.load_painting(studio.freeze(), files / "painting.png")
        studio.stylizer.await_live()
        assert shows(studio, keyframe.frame, 0.01) and not studio.engine_host.ready
        compiled.set()
        assert wait_for(lambda: shows(studio, keyframe.painting, 1))


@pytest.mark.slow
def test_paint_on_paper_reaches_the_picture_and_is_there_on_reopening(files, keyframe):
    with Studio(files / "project", engine="network") as studio:
        studio.choose_source(str(files / "scene.png"))
        page = Page(studio.project.stencils.issue(studio.freeze()))
        wait_for(lambda: shows(studio, keyframe.frame, 0.01))
        page.lay_paint(keyframe.painting, keyframe.mask)
        write_image(files / "desk.png", DeskCamera(page.size, View()).photograph(page.image))
        studio.choose_paper(str(files / "desk.png"))
        wait_for(lambda: shows(studio, keyframe.painting))
    with Studio(files / "project", free_address(), engine="network") as studio:
        studio.choose_source(studio.project.settings.source)
        wait_for(lambda: shows(studio, keyframe.painting))
        assert "No trainer answers" in wait_for(lambda: studio.problems)[0]


@pytest.mark.slow
def test_a_trainer_may_start_late_and_restart_without_losing_the_style(files, keyframe, serve):
    with Studio(files / "project", address := free_address(), engine="network") as studio:
        studio.choose_source(str(files / "scene.png"))
        studio.load_painting(studio.freeze(), files / "painting.png")
        trainer = serve(address)
        wait_for(lambda: (status := studio.engine_host.training) and status.steps > 150)
        trainer.kill()
        wait_for(lambda: studio.engine_host.training is None)
        last = studio.project.weights.data
        assert studio.pictures.after(studio.pictures.item, 10) and shows(studio, keyframe.painting)
        serve(address)
        first = wait_for(
            lambda: studio.project.weights.data != last and studio.project.weights.data
        )
        assert distance(*(Network(w).stylize(keyframe.frame) for w in (first, last))) < 4
        assert studio.problems == []


@pytest.mark.slow
def test_a_studio_on_a_cpu_paints_with_its_network_and_never_loads_pytorch(files):
    script = """if True:
        import sys, wetpaint
        with wetpaint.Studio("project") as studio:
            studio.choose_source("scene.png")
            studio.load_painting(studio.freeze(), "painting.png")
            engine = studio.engine_host.engine
            next(p for p in studio.live() if (by := engine.analyst.last.painter) and by.network)
        sys.exit("torch" in sys.modules)
    """
    settings = os.environ | {"WETPAINT_DEVICE": "cpu"}
    subprocess.run([sys.executable, "-c", script], cwd=files, env=settings, timeout=300, check=True)


@pytest.mark.slow
def test_a_killed_paper_reader_is_replaced_and_the_sheet_is_still_read(files, keyframe):
    with Studio(files / "project", free_address()) as studio:
        studio.choose_source(str(files / "scene.png"))
        page = Page(studio.project.stencils.issue(studio.freeze()))
        camera = DeskCamera(page.size, View())
        write_image(files / "desk.png", camera.photograph(page.image))
        studio.choose_paper(str(files / "desk.png"))
        wait_for(lambda: studio.paper.sighting.codes)
        psutil.Process(killed := HELPER.pid).kill()
        page.lay_paint(keyframe.painting, keyframe.mask)
        studio.paper.plug(Playback(InMemory([camera.photograph(page.image)])))
        wait_for(lambda: shows(studio, keyframe.painting))
        assert HELPER.pid != killed


@pytest.mark.slow
def test_a_killed_embedded_trainer_is_replaced(files):
    with Studio(files / "project") as studio:
        wait_for(lambda: studio.engine_host.learning).embedded.process.kill()
        studio.choose_source(str(files / "scene.png"))
        studio.load_painting(studio.freeze(), files / "painting.png")
        assert wait_for(lambda: studio.project.weights.data)


@pytest.mark.slow
def test_the_embedded_trainer_ends_with_a_killed_client():
    script = (
        "from wetpaint.client.training.embedded import EmbeddedTrainer;"
        "trainer = EmbeddedTrainer();"
        "print(trainer.process.pid, flush=True); trainer.process.wait()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as client:
        trainer = psutil.Process(int(client.stdout.readline()))
        client.kill()

    def ended():
        try:
            return trainer.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_for(ended)
