"""What recording costs the live picture, in turns with and without it."""

import os
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from common import DATA

from wetpaint.client.config import Recording
from wetpaint.client.studio import Studio

with tempfile.TemporaryDirectory() as scratch, Studio(Path(scratch) / "project") as studio:
    studio.recorder.settings = Recording(microphone="off")
    studio.choose_source(str(DATA / "webcam/clip.mkv"))
    studio.load_painting(studio.freeze(), DATA / "webcam/keys/010.png")
    made, rates = [], {False: [], True: []}
    studio.stylizer.on_picture.append(lambda: made.append(1))
    time.sleep(8)
    for _ in range(8):
        made.clear()
        time.sleep(3.6)
        rates[studio.recorder.recording].append(len(made) / 3.6)
        studio.recorder.toggle()
    plain, recording = (np.mean(rates[state]) for state in (False, True))
    print(f"{plain:.1f} fps, and {recording:.1f} while recording: {1 - recording / plain:.1%} less")
