"""The live engine's speed against picture size and number of keyframes."""

from dataclasses import replace
from statistics import median

from cases import case, live_fps
from common import MOVING, RUNS, baseline_fps

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.video.frames import InMemory
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.style import Style


def measure(title: str, frames: InMemory, style: Style) -> None:
    fps = median(live_fps(frames, style) for _ in range(RUNS))
    print(f"{title}, {frames.size}: {fps:.1f} fps, {fps / baseline:.0f} times", flush=True)


baseline = baseline_fps()
for size in [(640, 480), (1920, 1080)]:
    for name in MOVING:
        measure(name, *case(name, size))
frames, style = case("sitter", (640, 480))
[key], more = style.keyframes.values(), {}
for index in range(20, 190, 20):
    more[index] = Keyframe(index, frames.frame(index), paint(frames.frame(index), index), key.mask)
measure("sitter, ten keyframes", frames, replace(style, keyframes={**style.keyframes, **more}))
