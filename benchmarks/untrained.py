"""The live engine with no network, as it paints before the first weights come."""

import subprocess
import sys
import tempfile

from common import DATA, MOVING, PLAY, SHARED

from wetpaint.media.paintings.keyframes import read_keys
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.stylizers.engines import make_engine
from wetpaint.stylizers.style import Style

for kind, name in [*(("moving", n) for n in MOVING), *(("play", n) for n in PLAY)]:
    clip = open_footage((case := DATA / kind / name) / "clip.mp4")
    engine, [key] = make_engine("live"), read_keys(case / "keys", clip)
    with tempfile.TemporaryDirectory() as out:
        for index, frame in enumerate(clip.frames()):
            write_image(f"{out}/{index:05}.png", engine.stylize(frame, Style({0: key}), []).image)
        print(name, end=": ", flush=True)
        subprocess.run([sys.executable, SHARED / f"judge_{kind}.py", out, case], check=True)
