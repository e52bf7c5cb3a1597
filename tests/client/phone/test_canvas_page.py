import json

import numpy as np
import pytest
from helpers import ask, distance, wait_for
from selenium.webdriver.common.by import By

from wetpaint import Studio


@pytest.fixture
def studio(tmp_path, frame):
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.project.add_keyframe(frame)
        studio.phone.open("127.0.0.1")
        yield studio


@pytest.fixture
def tablet(browser, studio):
    def resize(width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 2, "mobile": True}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    browser.get(studio.phone.page.address)
    browser.find_element(By.ID, "paint").click()
    resize(1180, 820)
    wait_for(lambda: browser.execute_script("return typeof picture !== 'undefined' && !!picture"))
    yield browser
    browser.get("about:blank")
    resize(360, 740)


def place(tablet, x, y):
    script = """const box = canvas.getBoundingClientRect();
        const at = view().transformPoint({x: arguments[0], y: arguments[1]});
        return {x: box.left + at.x, y: box.top + at.y}"""
    return tablet.execute_script(script, x, y)


def touch(tablet, *moments):
    for index, places in enumerate([*moments, []]):
        kind = "touchEnd" if not places else "touchMove" if index else "touchStart"
        points = [each | {"id": n} for n, each in enumerate(places)]
        tablet.execute_cdp_cmd(
            "Input.dispatchTouchEvent",
            {"type": kind, "touchPoints": points, "timestamp": 1e9 + index / 50},
        )


@pytest.mark.slow
def test_a_tablet_is_a_sheet_for_fingers_and_a_pen(tablet, studio, tmp_path):
    def key():
        return studio.project.keyframes[1]

    tablet.find_element(By.CSS_SELECTOR, "[aria-label=Red]").click()
    touch(tablet, *([place(tablet, x, 50)] for x in (60, 100, 200)))
    wait_for(lambda: key().mask[50, 70:190].all())
    assert distance(key().painting[50, 130], (208, 42, 38)) < 25
    palm = [place(tablet, x, 150) | {"id": x} for x in (100, 200)]
    for kind, points in ("touchStart", palm), ("touchCancel", []):
        tablet.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    wait_for(lambda: tablet.execute_script("return !outbox.length"))
    assert key().painted
    touch(tablet, [place(tablet, 100, 150), place(tablet, 200, 150)])
    wait_for(lambda: not key().painted)
    touch(
        tablet, *([place(tablet, 160 - d, 120), place(tablet, 160 + d, 120)] for d in (40, 44, 50))
    )
    assert tablet.execute_script("return zoom") > 1.1
    tablet.find_element(By.CSS_SELECTOR, "[data-brush=ink]").click()
    for y, force in ((80, 0.2), (160, 1)):
        for kind, x in (("Pressed", 80), ("Moved", 160), ("Moved", 240), ("Released", 240)):
            event = {
                "type": f"mouse{kind}",
                "pointerType": "pen",
                "force": force,
                "button": "left",
                "buttons": 1,
            }
            tablet.execute_cdp_cmd("Input.dispatchMouseEvent", event | place(tablet, x, y))
    wait_for(lambda: key().mask[160, 235])
    assert 0 < 2 * np.count_nonzero(key().mask[:120]) < np.count_nonzero(key().mask[120:])
    wait_for(lambda: tablet.execute_script("return !ahead.length && revision") == key().revision)
    tablet.find_element(By.CSS_SELECTOR, "#pin [value=head]").click()
    tablet.execute_cdp_cmd(
        "Input.dispatchMouseEvent", event | {"type": "mousePressed"} | place(tablet, 90, 30)
    )
    tablet.execute_cdp_cmd("Input.dispatchMouseEvent", event | place(tablet, 90, 30))
    wait_for(lambda: studio.pinned.has("head"))
    tablet.find_element(By.ID, "hide").click()
    wait_for(lambda: studio.pinned.hidden("head"))
    wait_for(lambda: "(hidden)" in tablet.find_element(By.CSS_SELECTOR, "#pin [value=head]").text)
    assert tablet.find_element(By.ID, "hide").get_attribute("aria-pressed") == "true"
    tablet.find_element(By.ID, "colouring").click()
    assert not [
        line
        for line in tablet.get_log("browser")
        if line["level"] == "SEVERE" and "paint" in line["message"]
    ]
    tablet.save_screenshot(tmp_path / "tablet.png")


@pytest.mark.slow
@pytest.mark.parametrize("size", [(844, 340), (667, 300), (390, 664)])
def test_a_phone_has_room_to_paint_whichever_way_it_is_held(tablet, size, tmp_path):
    metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 2, "mobile": True}
    tablet.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    wait_for(lambda: tablet.execute_script("return innerHeight") == size[1])
    tablet.save_screenshot(tmp_path / "phone.png")
    width, height = tablet.execute_script("return [canvas.clientWidth, canvas.clientHeight]")
    assert min(width, height) > 270 and width * height > 0.4 * size[0] * size[1]


def test_what_is_no_stroke_is_refused(studio):
    good = {
        "type": "points",
        "format": 1,
        "keyframe": 1,
        "stroke": "a",
        "brush": "oil",
        "colour": [9, 9, 9],
        "size": 9,
        "points": [[5, 5, 1, 0]],
    }
    address = f"{studio.phone.page.address}paint"
    for change, status in (
        ({"size": 1e9}, 422),
        ({"keyframe": 4}, 422),
        ({"format": 2}, 400),
        ({"points": [[1]]}, 400),
    ):
        assert ask(address, "POST", json.dumps(good | change))[0] == status
    assert not studio.project.keyframes[1].painted
    assert ask(address, "POST", json.dumps(good))[0] == 200 and studio.project.keyframes[1].painted
