import json
import stat
import sys
import time
from contextlib import closing

import numpy as np
import platformdirs
import pytest
from helpers import distance
from servers import Camera

from wetpaint.client.store.project import Project
from wetpaint.media.devices.logins import blanked, escaped, public
from wetpaint.media.devices.sources import open_source
from wetpaint.media.errors import WetpaintError

ADDRESSES = [
    "rtsp://admin:hunter2@10.0.0.5/cam",
    "rtsp://admin:hun/ter2@10.0.0.5:554/cam",
    "rtsp://admin:123/hunter2@cam.local/",
    "rtsp://admin:a@hunter2#?@10.0.0.5",
    "rtsp://10.0.0.5/user=admin_password=hunter2_channel=1",
    "rtsp://10.0.0.5:554/admin/hunter2/1",
    "http://10.0.0.5/video.cgi?user=admin&pwd=a@hunter2",
    "http://10.0.0.5?pwd=hunter2",
]


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_password_is_blanked_and_stored_for_its_user_alone(tmp_path, address):
    assert "ter2" not in public(address) + blanked(f"Cannot open '{address}': no.")
    (tmp_path / "project.json").write_text(json.dumps({"format": 1, "paper": address}))
    for _ in range(2):
        with closing(Project(tmp_path)) as project:
            assert project.settings.paper == address
        assert "ter2" not in (tmp_path / "project.json").read_text()
    files = [*(platformdirs.user_config_path("wetpaint") / "logins").iterdir()]
    assert sys.platform == "win32" or {stat.S_IMODE(file.stat().st_mode) for file in files} == {
        0o600
    }


def test_only_the_login_is_escaped():
    assert escaped("rtsp://me:a#b/c@d@cam:554/x?y=1") == "rtsp://me:a%23b%2Fc%40d@cam:554/x?y=1"
    for plain in (
        "rtsp://me:a%23@cam/x",
        "http://10.0.0.5/x?mail=a@b.org",
        "http://me:pw@cam/x?m=a@b.org",
    ):
        assert escaped(plain) == plain


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_real_camera_takes_a_raw_password_and_names_a_wrong_one(start, frame, transport):
    camera = start(Camera, lambda: frame, "a#b/c@d?", transport)
    with closing(open_source(camera.address)) as source:
        assert distance(source.read(), frame) < 6
    with pytest.raises(WetpaintError, match="refused the login") as caught:
        open_source(camera.address.replace("a#b", "hunter2"))
    assert "hunter2" not in str(caught.value) and caught.value.__cause__ is None


def test_a_slow_reader_gets_the_newest_frame(start):
    level = [40]
    camera = start(Camera, lambda: np.full((120, 160, 3), level[0], np.uint8))
    with closing(open_source(camera.address)) as source:
        time.sleep(1)
        level[0] = 200
        time.sleep(2)
        assert distance(source.read(), 200) < 5
