"""The face engine on one core, beside FaceBlit's published stills."""

import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from common import DATA, SHARED, baseline_fps, report_of, seconds_each

from wetpaint.media.pictures.images import read_image, resize
from wetpaint.stylizers.face.detector import detector
from wetpaint.synthesis.motion.flow import pixel_grid, remap
from wetpaint.synthesis.styleblit import every_pixel as blit

sys.path.insert(0, str(SHARED))
import judge

FOLDER, baseline = DATA / "portrait", baseline_fps()
cv2.setNumThreads(1)


def strokes(picture: np.ndarray, sitter: np.ndarray, style: Path) -> float:
    """Inside the hull of the sitter's landmarks. Pictures are BGR."""
    hull = cv2.convexHull(detector().largest(sitter[..., ::-1].copy()).astype(np.int32))
    inside = cv2.fillConvexPoly(np.zeros(sitter.shape[:2], np.uint8), hull, 1) > 0
    return round(judge.strokes(picture, cv2.imread(str(style)), inside), 2)


source = resize(read_image(FOLDER / "styles/watercolorgirl.png"), (1000, 1000))
grid, table = pixel_grid(1000, 1000), blit.seed_table()
places = (grid + 25 * np.sin(grid[..., ::-1] / 90)).astype(np.float32)
marks = cv2.blur(source, (9, 9)) // 4
for step in (1, 2):
    cells = np.ascontiguousarray(places[::step, ::step])
    guides = blit.Guides(cells, remap(marks, cells), marks, np.full(cells.shape[:2], 255, np.uint8))

    def once(guides: blit.Guides = guides, step: int = step) -> None:
        rules, memory = (
            blit.Rules(step, 24.0, 2.0, 10, 0, 0.0),
            blit.new_memory(*guides.wanted.shape),
        )
        blit.vote(blit.match_field(guides, rules, table, memory), source, guides.wanted, step)

    print(f"One megapixel with voting, cells of {step}: {1 / seconds_each(once, 20):.0f} fps")

footage, still = judge.read_clip(FOLDER / "clip.mp4"), cv2.imread(str(FOLDER / "still.png"))
for style in sorted(FOLDER.glob("styles/*.png")):
    with tempfile.TemporaryDirectory() as out:
        options = ["--style", style, "--threads", 1, "-o"]
        report = report_of("face", FOLDER / "clip.mp4", *options, f"{out}/clip/")
        report_of("face", FOLDER / "still.png", *options, f"{out}/still.png")
        ours, clip = cv2.imread(f"{out}/still.png"), judge.read_clip(Path(out, "clip"))
    published = FOLDER / "published" / style.name
    peer = strokes(cv2.imread(str(published)), still, style) if published.exists() else None
    moving = np.mean([strokes(clip[i], footage[i], style) for i in range(30, 195, 40)])
    flicker = judge.flicker(clip, footage) / judge.flicker(footage, footage)
    print(f"{style.stem}: {report['stylize_fps'] / baseline:.0f} times the baseline", report)
    print(f"  strokes: still {strokes(ours, still, style)}, FaceBlit {peer}, clip {moving:.2f}")
    print(f"  flicker: {flicker:.2f} times the footage's")
