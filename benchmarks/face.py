"""The face engine on one core, beside FaceBlit's published stills."""

import itertools
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from common import DATA, SHARED, baseline_fps, report_of, seconds_each

from wetpaint.media.pictures.images import read_image, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.faces import side_lit, toned
from wetpaint.stylizers.face.engine import FaceEngine
from wetpaint.stylizers.style import Controls, Portrait, Style
from wetpaint.synthesis.motion.flow import pixel_grid, remap
from wetpaint.synthesis.styleblit import every_pixel as blit
from wetpaint.tracking.people.landmarks import centre_of, width_of
from wetpaint.tracking.people.mesh_finder import MeshFinder
from wetpaint.tracking.sitters import regions

sys.path.insert(0, str(SHARED))
import judge

FOLDER, baseline = DATA / "portrait", baseline_fps()
cv2.setNumThreads(1)


def strokes(picture: np.ndarray, sitter: np.ndarray, style: Path) -> float:
    """Inside the hull of the sitter's landmarks. Pictures are BGR."""
    hull = cv2.convexHull(MeshFinder().largest(sitter[..., ::-1].copy()).astype(np.int32))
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
for style, composition in itertools.product(
    sorted(FOLDER.glob("styles/*.png")), ([], ["--person"])
):
    with tempfile.TemporaryDirectory() as out:
        options = [*composition, "--style", style, "--threads", 1, "-o"]
        report = report_of("face", FOLDER / "clip.mp4", *options, f"{out}/clip/")
        report_of("face", FOLDER / "still.png", *options, f"{out}/still.png")
        ours, clip = cv2.imread(f"{out}/still.png"), judge.read_clip(Path(out, "clip"))
    published = FOLDER / "published" / style.name
    peer = strokes(cv2.imread(str(published)), still, style) if published.exists() else None
    moving = np.mean([strokes(clip[i], footage[i], style) for i in range(30, 195, 40)])
    flicker = judge.flicker(clip, footage) / judge.flicker(footage, footage)
    print(
        f"{style.stem} {composition}: {report['stylize_fps'] / baseline:.0f} times the baseline",
        report,
    )
    print(f"  strokes: still {strokes(ours, still, style)}, FaceBlit {peer}, clip {moving:.2f}")
    print(f"  flicker: {flicker:.2f} times the footage's")


def blue_faces(frames: list[np.ndarray]) -> list[np.ndarray]:
    """Where each frame takes the paint of a portrait that is blue all over."""
    engine, plain = FaceEngine(), np.full_like(still, (0, 0, 230))
    style = Style(
        controls=Controls(likeness=0),
        portrait=Portrait(plain, MeshFinder().largest(still[..., ::-1].copy())),
    )
    pictures = (engine.stylize(frame, style, []).image for frame in frames)
    return [(p[..., 2] > 120) & (p[..., :2].max(axis=2) < 0.3 * p[..., 2]) for p in pictures]


covered = list(open_footage(DATA / "faces/covered.mp4").frames())
print(
    "covered.mp4: frames with paint:",
    sum(mask.mean() > 0.003 for mask in blue_faces(covered)),
    "of",
    len(covered),
)
sitters = {"portrait/clip.mp4": 0, "moving/turning/clip.mp4": 0, "moving/stranger/clip.mp4": 110}
for clip_name, tone in itertools.product(sitters, (1.0, 0.55, 0.25)):
    frame, bare = open_footage(DATA / clip_name).frame(sitters[clip_name]), []
    points = MeshFinder().largest(frame)
    face = regions.fill(0 * frame[..., 0], regions.outline(points, np.full(7, 0.4), 0.92), 255) > 0
    for fill in ((70, 70, 70), (60, 70, 95), (100, 65, 45)):
        lit = toned(side_lit(frame, centre_of(points)[0], width_of(points), fill), tone)
        bare.append(1 - blue_faces(5 * [lit])[-1][face].mean())
    print(f"{clip_name} at tone {tone}, side-lit: {max(bare):.1%} bare at worst")
