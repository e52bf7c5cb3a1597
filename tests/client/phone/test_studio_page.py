import cv2
import pytest
from helpers import ask, distance, painted_page, photograph, wait_for

from wetpaint.client.config import Recording
from wetpaint.client.phone.addresses import qr_code
from wetpaint.client.phone.studio_page import MOST_A_MINUTE
from wetpaint.client.studio import Studio
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import encode_image, write_image

FORM = {"Content-Type": "multipart/form-data; boundary=b"}


def form(data):
    head = b'--b\r\nContent-Disposition: form-data; name="photo"; filename="../<b>.jpg"\r\n\r\n'
    return head + data + b"\r\n--b--\r\n"


@pytest.fixture
def studio(tmp_path, frame):
    write_image(tmp_path / "scene.png", frame)
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.recorder.settings = Recording(microphone="off")
        studio.choose_source(str(tmp_path / "scene.png"))
        assert studio.phone.server is None
        studio.phone.open("127.0.0.1")
        yield studio


@pytest.mark.slow
def test_a_phone_scans_the_code_sends_a_photo_and_plays_the_take(
    studio, browser, keyframe, tmp_path
):
    page = painted_page(studio.project.stencils.issue(studio.freeze()), keyframe.painting)
    code = cv2.resize(qr_code(studio.phone.page.address), None, None, 8, 8, cv2.INTER_NEAREST)
    take = studio.recorder.start()
    browser.get(cv2.QRCodeDetectorAruco().detectAndDecode(code)[0])
    assert not browser.find_elements("tag name", "video")
    studio.recorder.stop()
    browser.find_element("name", "photo").send_keys(str(photograph(page, tmp_path / "a.jpg")))
    wait_for(lambda: browser.execute_script("return document.images[0]?.naturalWidth") == 320)
    assert distance(studio.project.keyframes[1].painting, keyframe.painting) < 8
    wait_for(lambda: browser.execute_script("return document.querySelector('video').videoWidth"))
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    fetched = browser.execute_script(
        "return performance.getEntriesByType('resource').map(e => e.name)"
    )
    assert fetched and all(name.startswith(studio.phone.page.address) for name in fetched)
    part = ask(studio.phone.page.address + "take", headers={"Range": "bytes=4-11"})
    assert part == (206, take.read_bytes()[4:12])
    browser.save_screenshot(tmp_path / "phone.png")


def test_nothing_else_is_served_and_uploads_have_limits(studio, frame):
    address = studio.phone.page.address
    root = address.rsplit("/", 2)[0]
    for wrong in ("/", "/project.json", f"/{'a' * 22}/", "/%ff/"):
        assert ask(root + wrong)[0] == 404
    for part in ("../project.json", "project.json", "take", "painting.jpg"):
        assert ask(address + part)[0] == 404
    assert ask(address, "POST", b"", FORM | {"Content-Length": str(31 * 10**6)})[0] == 413
    assert ask(address, "POST", iter([form(bytes(30 * 10**6 + 1))]), FORM)[0] == 413
    assert ask(address, "POST", b"x")[0] == 400
    status, text = ask(address, "POST", form(b"no picture"), FORM)
    assert status == 422 and b"Cannot read your photo" in text
    assert b"No sheet is in" in ask(address, "POST", form(encode_image(frame)), FORM)[1]
    statuses = [ask(address, "POST", form(b""), FORM)[0] for _ in range(MOST_A_MINUTE)]
    assert statuses[0] == 422 and statuses[-1] == 429


def test_a_port_in_use_is_explained_and_closing_ends_the_page(studio):
    address, port = studio.phone.page.address, studio.phone.server.port
    with pytest.raises(WetpaintError, match="choose another port"):
        type(studio.phone)(
            studio.project, studio.loader.load_sheets, studio.easel, studio.history
        ).open("127.0.0.1", port)
    studio.phone.close()
    with pytest.raises(ConnectionError):
        ask(address)
