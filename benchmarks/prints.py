"""`wetpaint enlarge`. The arguments are megapixels, 100 by default.

The scan is the lynx painting enlarged to 33 megapixels, and the draft is a later stylized frame.
"""

import math
import sys
import tempfile
import time
from pathlib import Path

from common import DATA, baseline_fps, report_of

from wetpaint.media.pictures.images import read_image, resize, write_image

baseline_fps()
with tempfile.TemporaryDirectory() as name:
    scan = resize(read_image(DATA / "lynx/keys/000.jpg"), (7680, 4320))
    write_image(style := Path(name) / "scan.jpg", scan)
    draft, photo = ("--draft", "lynx/reference/010.png"), ("--photo", "lynx/frames/010.jpg")
    for megapixels in map(float, sys.argv[1:] or [100]):
        width = math.ceil(math.sqrt(megapixels * 1e6 * 16 / 9))
        for (flag, picture), suffix in [(draft, "png"), (draft, "tif"), (photo, "png")]:
            line = "--style", style, flag, DATA / picture, "--width", width
            started = time.perf_counter()
            report = report_of("enlarge", *line, "-o", f"{name}/print.{suffix}")
            print(f"{flag} to {suffix}: {time.perf_counter() - started:.1f} s", report, flush=True)
