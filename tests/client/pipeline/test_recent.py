import time

import cv2
import pytest
from sitters import pose, scene, with_eyes_shut

from wetpaint.client.pipeline.feed import Frame
from wetpaint.client.pipeline.recent import APART_S, Recent


@pytest.mark.slow
def test_a_countdown_freezes_the_sharp_frame_with_open_eyes():
    good = scene(pose())
    blurred, blinking = cv2.blur(good, (7, 1)), with_eyes_shut(good)
    recent, now = Recent(), time.perf_counter()
    for index, image in enumerate([blurred, blurred, good, blurred, blinking, blinking]):
        recent.note(Frame(image, now + 2 * APART_S * index), None, posing=True)
    assert recent.to_freeze(since=0).frame.image is good
