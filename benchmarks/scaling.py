"""The live engine's speed against picture size and number of keyframes."""

from dataclasses import replace
from statistics import median

from cases import case, live_fps
from common import MOVING, RUNS, baseline_fps, chosen

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.video.frames import InMemory
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.style import Style


def measure(title: str, frames: InMemory, style: Style) -> None:
    fps = median(live_fps(frames, style) for _ in range(RUNS))
    print(f"{title}, {frames.size}: {fps:.1f} fps, {fps / baseline:.0f} times", flush=True)


baseline = baseline_fps()
for size in [(640, 480), (1920, 1080)]:
    for name in chosen(MOVING):
        measure(name, *case(name, size))
frames, style = case("sitter", (640, 480))
mask = style.keyframes[0].mask
keys = [Keyframe(i, frames.frame(i), paint(frames.frame(i), i), mask) for i in range(0, 190, 20)]
for some in (keys[:1], keys):
    painted = replace(style, keyframes={key.number: key for key in some})
    measure(f"sitter, {len(some)} in simulated oil", frames, painted)
