"""Downloads, against a publisher on loopback."""

import hashlib
import io
import subprocess
import sys
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from helpers import run, wait_for

import wetpaint
from wetpaint.pretrained.catalogue import (
    IRIS,
    MODELS,
    PEOPLE_MODELS,
    RESNET18,
    WHEEL,
    find,
    named,
    own_cache,
)
from wetpaint.pretrained.errand import Errand
from wetpaint.pretrained.fetching import fetch, fetch_each

CONTENT = bytes(range(256)) * 2000


class Publisher(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.send_response(200)
        self.send_header("Content-Length", len(self.server.content))
        self.send_header("ETag", f'"{RESNET18.sha256}"')
        self.send_header("X-Repo-Commit", RESNET18.revision)
        self.end_headers()

    def do_GET(self):
        server = self.server
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if server.ranges else 0
        server.asked.append((self.path, start))
        if server.sign_in is not None:
            self.send_response(200)
            self.send_header("Content-Type", server.sign_in)
            self.end_headers()
            self.wfile.write(b"<html>Sign in</html>")
            return
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", len(server.content) - start)
        self.end_headers()
        self.wfile.write(server.content[start : server.breaks_at])

    def log_message(self, *_):
        pass


@pytest.fixture
def publisher():
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.content, server.breaks_at, server.ranges, server.asked = CONTENT, None, True, []
        server.sign_in = None
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def hide_models(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda _: tmp_path / "cache")
    monkeypatch.setattr("wetpaint.pretrained.catalogue.INSTALLED", "none-installed")


@pytest.fixture
def model(publisher, tmp_path, monkeypatch):
    hide_models(tmp_path, monkeypatch)
    digest = hashlib.sha256(CONTENT).hexdigest()
    return replace(
        IRIS, member="", address=f"{publisher.address}/iris", size=len(CONTENT), sha256=digest
    )


@pytest.mark.parametrize("ranges", [True, False])
def test_a_broken_download_goes_on_where_it_stopped(publisher, model, ranges):
    publisher.breaks_at, publisher.ranges, told = 200_000, ranges, []
    with pytest.raises(wetpaint.WetpaintError, match="check the network"):
        fetch(model)
    assert find(model) is None
    publisher.breaks_at = None
    assert fetch(model, told.append).read_bytes() == CONTENT == find(model).read_bytes()
    assert publisher.asked[-1] == ("/iris", 200_000 * ranges)
    assert told == sorted(told) and told[-1] == 1


@pytest.mark.parametrize("content", [CONTENT[::-1], 2 * CONTENT], ids=["other", "longer"])
def test_other_bytes_are_never_kept(publisher, model, content):
    publisher.content = content
    with pytest.raises(wetpaint.WetpaintError, match="checksum"):
        fetch(model)
    assert find(model) is None
    publisher.content = CONTENT
    assert fetch(model).read_bytes() == CONTENT


@pytest.mark.parametrize("kind", ["text/html; charset=utf-8", "text/plain"])
def test_the_first_try_after_a_sign_in_page_works(publisher, model, kind):
    publisher.sign_in = kind
    with pytest.raises(wetpaint.WetpaintError, match="network"):
        fetch(model)
    publisher.sign_in = None
    assert fetch(model).read_bytes() == CONTENT


def test_a_folder_is_filled_mended_and_looked_in_first(publisher, model, tmp_path, monkeypatch):
    path = fetch(model, folder=tmp_path / "stick")
    assert path == tmp_path / "stick/iris_landmark.tflite"
    path.write_text("damaged")
    assert fetch(model, folder=tmp_path / "stick").read_bytes() == CONTENT
    assert len(publisher.asked) == 1 and find(model) != path
    monkeypatch.setenv("WETPAINT_MODELS", str(tmp_path / "stick"))
    assert find(model) == path


@pytest.fixture
def wheel(publisher, tmp_path, monkeypatch):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for each in PEOPLE_MODELS:
            archive.write(find(each), each.member)
    publisher.content = data = content.getvalue()
    about = {"size": len(data), "sha256": hashlib.sha256(data).hexdigest()}
    local = replace(WHEEL, address=f"{publisher.address}/wheel", **about)
    monkeypatch.setattr("wetpaint.pretrained.fetching.WHEEL", local)
    hide_models(tmp_path, monkeypatch)


def test_the_models_for_people_come_in_one_download(publisher, wheel):
    publisher.breaks_at = 0
    assert list(fetch_each(PEOPLE_MODELS)) == list(PEOPLE_MODELS) and len(publisher.asked) == 1
    publisher.breaks_at = None
    assert not fetch_each(PEOPLE_MODELS) and len(publisher.asked) == 2
    assert all(map(find, PEOPLE_MODELS)) and not WHEEL.inside(own_cache()).exists()


def test_an_errand_says_what_is_lacking_until_it_is_fetched_by_hand(publisher, wheel, monkeypatch):
    monkeypatch.setattr("wetpaint.pretrained.errand.RECHECK_S", 0.01)
    publisher.breaks_at = 0
    errand = Errand(list(PEOPLE_MODELS))
    assert "`wetpaint models get mediapipe`" in wait_for(lambda: errand.problem)
    publisher.breaks_at = None
    fetch(IRIS)
    wait_for(lambda: not errand.problem)


def test_names():
    assert named(["all", "iris"]) == list(MODELS.values())
    assert named(["timm/resnet18.a1_in1k", "ResNet18"]) == [RESNET18]
    with pytest.raises(wetpaint.WetpaintError, match="choose all, dinov2"):
        named(["dino"])


@pytest.mark.slow
def test_the_command_resumes_into_the_hubs_cache(publisher, new_machine, tmp_path, monkeypatch):
    def state():
        lines = run("models").stdout.splitlines()
        return next(line.split()[-1] for line in lines if line.startswith("resnet18"))

    monkeypatch.setenv("HF_ENDPOINT", publisher.address)
    publisher.content, publisher.breaks_at = find(RESNET18).read_bytes(), 10**7
    assert "check the network" in run("models", "get", "resnet18").stderr
    assert state() == "absent"
    publisher.breaks_at = None
    assert run("models", "get", "resnet18", "--to", tmp_path / "stick").returncode == 0
    where = f"/timm/resnet18.a1_in1k/resolve/{RESNET18.revision}/model.safetensors"
    assert publisher.asked[-1] == (where, 10**7) and state() == "present"
    assert RESNET18.inside(tmp_path / "stick").read_bytes() == publisher.content


@pytest.mark.slow
def test_with_no_network_and_no_cache_the_studio_paints_and_says_so(
    new_machine, keyframe, tmp_path
):
    wetpaint.write_image(tmp_path / "frame.png", keyframe.frame)
    wetpaint.write_image(tmp_path / "0.png", keyframe.painting)
    script = """
import wetpaint, wetpaint.media.video.frames as frames
frames.Footage.rate = 3  # This leaves the trainer some time.
with wetpaint.Studio("project") as studio:
    studio.choose_source("frame.png")
    studio.load_painting(studio.freeze(), "0.png")
    for picture in studio.live():
        if picture.revision and studio.problems and studio.project.weights.data:
            print(*studio.problems, sep="\\n")
            break
"""
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said.count("\n") == 1 and "wetpaint models get dinov2 resnet18" in said
    [line] = [line for line in run("doctor", tmp_path).stdout.splitlines() if " models " in line]
    assert line.startswith("MEND") and "WETPAINT_MODELS" in line
    line = "enlarge --style 0.png --photo frame.png --width 64 -o a.png"
    assert "models get resnet18" in run(*line.split(), cwd=tmp_path).stderr
    line = "stylize frame.png --keys 0.png --train-steps 2 -o b.png"
    result = run(*line.split(), cwd=tmp_path)
    assert result.returncode == 0 and "Painting goes on without" in result.stderr
