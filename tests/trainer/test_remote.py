import socket
import threading
import time
from contextlib import ExitStack, closing, suppress

import pytest
import zmq
from helpers import free_address, run, wait_for

from wetpaint.client.store.project import Project
from wetpaint.client.training.link import Link
from wetpaint.media.paintings.document import Document
from wetpaint.protocol import pairing
from wetpaint.protocol.codec import encode
from wetpaint.protocol.messages import Heartbeat
from wetpaint.protocol.transport import connect


@pytest.fixture(autouse=True)
def own_keys(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))


def booth(stack, folder, address, keyframe):
    project, received = Project(folder), []
    project.take_file(
        project.add_keyframe(keyframe.frame), Document.of(keyframe.painting, keyframe.mask)
    )
    return project, stack.enter_context(closing(Link(address, project, received.append))), received


def answered(caller):
    for _ in range(5):
        with suppress(zmq.Again):
            caller.send(encode(Heartbeat(1, 0, {})), zmq.NOBLOCK)
        if caller.poll(300):
            return bool(caller.recv())
    return False


@pytest.mark.slow
def test_only_an_invited_key_gets_anything(tmp_path, serve):
    address, ticket = free_address(), tmp_path / "booth.pairing"
    assert "invite one" in run("serve", "--bind", address, "--secure").stderr
    assert run("pair", ticket, "--invite", "Hall 1", "--address", address).returncode == 0
    serve(address, "--secure")
    with connect(address, b"no key") as plain:
        assert not answered(plain)
    with zmq.Context.instance().socket(zmq.DEALER) as stranger:
        stranger.linger, stranger.curve_serverkey = 0, pairing.trainer_keys().public.encode()
        stranger.curve_publickey, stranger.curve_secretkey = zmq.curve_keypair()
        stranger.connect(address)
        assert not answered(stranger)
    assert run("pair", ticket).returncode == 0 and ticket.stat().st_mode & 0o077 == 0
    with connect(address, b"invited") as invited:
        assert wait_for(lambda: answered(invited))
        assert run("pair", "--revoke", "Hall 1").returncode == 0
        while invited.poll(200):
            invited.recv()
        assert not answered(invited)


@pytest.mark.slow
def test_eight_booths_all_keep_getting_their_own_weights(tmp_path, serve, keyframe):
    serve(address := free_address())
    with ExitStack() as stack:
        booths = [booth(stack, tmp_path / str(i), address, keyframe) for i in range(8)]
        wait_for(lambda: all(len(received) >= 3 for *_, received in booths), 120)
        assert len({received[-1].serial for *_, received in booths}) == 8
        before = [link.status.steps for _, link, _ in booths]
        wait_for(lambda: all(link.status.steps > max(before) + 10 for _, link, _ in booths), 120)
        steps = [link.status.steps for _, link, _ in booths]
        assert max(steps) < 2 * min(steps)


class SlowLink:
    """A relay on loopback that carries 300 kB a second, and can be cut."""

    def __init__(self, address):
        self.up, self._port = True, int(address.rsplit(":", 1)[1])
        self._server = socket.create_server(("127.0.0.1", 0))
        self.address = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self._server.accept()[0], socket.create_connection(("127.0.0.1", self._port))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._carry, args=pair, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError), source:
            while (data := source.recv(15_000)) and self.up:
                time.sleep(len(data) / 300_000)
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._server.close()


@pytest.mark.slow
def test_a_slow_link_that_is_cut_and_comes_back(tmp_path, serve, keyframe):
    serve(address := free_address())
    with ExitStack() as stack:
        relay = stack.enter_context(closing(SlowLink(address)))
        project, link, received = booth(stack, tmp_path / "a", relay.address, keyframe)
        wait_for(lambda: received)
        relay.up = False
        for level in range(20):
            project.take_file(1, Document.of(keyframe.painting // 2 + level, keyframe.mask))
        assert "No trainer answers" in wait_for(lambda: link.problem)
        relay.up = True
        wait_for(lambda: received[-1].revision == project.keyframes[1].revision)
        assert not link.problem
