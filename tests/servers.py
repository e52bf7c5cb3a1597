"""A real camera server, print server and sound server, each private and on loopback."""

import base64
import hashlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import av
import psutil
from helpers import free_port, wait_for

PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin", str(Path(sys.prefix, "servers/bin"))])


def _answers(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
        return True


class Server:
    program = ""

    @classmethod
    def found(cls):
        return sys.platform == "linux" and shutil.which(cls.program, path=PATH)

    def __init__(self):
        # Short, for a socket's sake, and open to the user that CUPS's filters run as.
        self.folder, self.port, self.process = (
            Path(tempfile.mkdtemp(prefix="wp-")),
            free_port(),
            None,
        )
        self.folder.chmod(0o755)
        self.env = {}

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(
            [self.found(), *self.arguments], cwd=self.folder, env=os.environ | self.env, **quiet
        )
        wait_for(lambda: _answers(self.port))

    def kill(self):
        """With its children: a CUPS backend that has no paper would spin for ever."""
        with suppress(psutil.Error):
            for process in psutil.Process(self.process.pid).children(True):
                with suppress(psutil.Error):
                    process.kill()
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


class Camera(Server):
    """MediaMTX, with `picture()` published to it for as long as it lives."""

    program = "mediamtx"

    def __init__(self, picture, password="secret", transport="tcp", rate=15):
        super().__init__()
        rtp = free_port() // 2 * 2
        (self.folder / "a.yml").write_text(f"""
logLevel: error
rtmp: no
hls: no
webrtc: no
srt: no
rtspAddress: 127.0.0.1:{self.port}
rtpAddress: 127.0.0.1:{rtp}
rtcpAddress: 127.0.0.1:{rtp + 1}
rtspTransports: [{transport}]
authInternalUsers:
- {{user: any, permissions: [{{action: publish}}]}}
- {{user: admin, pass: "sha256:{_digest(password)}", permissions: [{{action: read}}]}}
paths: {{cam: {{}}}}
""")
        self.arguments, self.address = (
            ["a.yml"],
            f"rtsp://admin:{password}@127.0.0.1:{self.port}/cam",
        )
        self._publisher = threading.Thread(target=self._publish, args=(picture, transport, rate))
        self._ended, self.publishing = threading.Event(), threading.Event()

    def _publish(self, picture, transport, rate):
        address, options = f"rtsp://127.0.0.1:{self.port}/cam", {"rtsp_transport": transport}
        while not self._ended.wait(0.1):
            with suppress(av.FFmpegError, OSError), av.open(address, "w", "rtsp", options) as out:
                fast = {"preset": "ultrafast", "tune": "zerolatency", "g": "8", "threads": "1"}
                stream, began = out.add_stream("libx264", rate, fast), time.perf_counter()
                stream.height, stream.width = picture().shape[:2]
                for index in range(10**9):
                    if self._ended.wait(max(0, began + index / rate - time.perf_counter())):
                        break
                    frame = av.VideoFrame.from_ndarray(picture(), "rgb24")
                    frame.pts = index
                    out.mux(stream.encode(frame))
                    self.publishing.set()
            self.publishing.clear()

    def __enter__(self):
        self.start()
        self._publisher.start()
        wait_for(self.publishing.is_set)
        return self

    def __exit__(self, *_):
        self._ended.set()
        self._publisher.join()
        super().__exit__()


def _digest(password):
    return base64.b64encode(hashlib.sha256(password.encode()).digest()).decode()


class Cups(Server):
    program = "cupsd"

    def __init__(self):
        super().__init__()
        for name in ("spool/tmp", "cache", "state"):
            (self.folder / name).mkdir(parents=True)
        (self.folder / "cupsd.conf").write_text(
            f"Listen 127.0.0.1:{self.port}\nBrowsing No\n"
            "DefaultAuthType None\nDirtyCleanInterval 0\n"
            "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        )
        places = {
            "ServerRoot": "",
            "RequestRoot": "spool",
            "TempDir": "spool/tmp",
            "CacheDir": "cache",
            "StateDir": "state",
        }
        places |= {name: name for name in ("ErrorLog", "AccessLog", "PageLog", "Printcap")}
        (self.folder / "files.conf").write_text(
            "".join(f"{name} {self.folder / place}\n" for name, place in places.items())
        )
        self.arguments = ["-f", "-c", self.folder / "cupsd.conf", "-s", self.folder / "files.conf"]
        self.env = {"CUPS_SERVER": f"127.0.0.1:{self.port}"}

    def run(self, program, *arguments):
        command = [shutil.which(program, path=PATH), *arguments]
        return subprocess.run(
            command, env=os.environ | self.env, check=True, capture_output=True
        ).stdout

    def add(self, name, address):
        self.run(
            "lpadmin",
            "-p",
            name,
            "-E",
            "-m",
            "lsb/usr/cupsfilters/Generic-PDF_Printer-PDF.ppd",
            "-v",
            address,
        )


class Printer:
    """One with a network socket and a switch. It keeps what it has printed."""

    def __init__(self):
        self.port, self.printed, self._socket = free_port(), [], None
        self.address = f"socket://127.0.0.1:{self.port}/?snmp=false"

    def start(self):
        self._socket = socket.create_server(("127.0.0.1", self.port))
        threading.Thread(target=self._print, args=[self._socket], daemon=True).start()

    def _print(self, server):
        with suppress(OSError):
            while True:
                with server.accept()[0] as job, job.makefile("rb") as data:
                    self.printed.append(data.read())

    def kill(self):
        if self._socket:
            self._socket.shutdown(socket.SHUT_RDWR)
            self._socket.close()
        self._socket = None


class Sound(Server):
    """PulseAudio, whose microphone hears a tone. ALSA knows it as Foyer 1 and Foyer 2 as well."""

    program = "pulseaudio"

    def __init__(self):
        super().__init__()
        modules = (
            "null-sink sink_name=room",
            "sine sink=room",
            f"native-protocol-tcp listen=127.0.0.1 port={self.port} auth-anonymous=1",
        )
        self.arguments = [
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm",
            *(f"--load=module-{each}" for each in modules),
        ]
        names = ("!default", "foyer1", "foyer2")
        (self.folder / "asound.conf").write_text(
            "".join(f'pcm.{name} {{ type pulse hint.description "Foyer" }}\n' for name in names)
        )
        self.env = {
            "PULSE_SERVER": f"tcp:127.0.0.1:{self.port}",
            "ALSA_CONFIG_PATH": str(self.folder / "asound.conf"),
            "PULSE_RUNTIME_PATH": str(self.folder),
            "PULSE_STATE_PATH": str(self.folder),
        }
