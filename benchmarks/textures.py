"""VGG-19 against ResNet-18: in the trainer's loss, and as the guide of `enlarge --photo`."""

import os
import sys
import tempfile
import time
from pathlib import Path

import cv2
from common import DATA, baseline_fps, judged, report_of

from wetpaint.media.pictures.images import read_image

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from pastiche_vgg import write_vgg

baseline_fps()
lynx = DATA / "lynx"
for title in ("ResNet-18", "VGG-19"):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WETPAINT_MODELS"] = folder
        if title == "VGG-19":
            write_vgg(folder)
        line = lynx / "frames", "--keys", lynx / "keys", "--engine", "network"
        report = report_of("stylize", *line, "-o", f"{folder}/out/")
        print(title, report, judged(f"{folder}/out", "lynx"))
        line = "--style", lynx / "keys/000.jpg", "--photo", lynx / "frames/010.jpg", "--width", 960
        started = time.perf_counter()
        report_of("enlarge", *line, "-o", made := Path(folder) / "print.png")
        seconds = time.perf_counter() - started
        psnr = cv2.PSNR(read_image(made), read_image(lynx / "reference/010.png"))
        print(f"{title}, enlarge --photo: {seconds:.1f} s, {psnr:.1f} dB")
