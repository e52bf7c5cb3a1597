from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from wetpaint.analysis.cutouts.layer_textures import LayerTextures
from wetpaint.brushes.tools import Tool
from wetpaint.client.painting.easel import Easel
from wetpaint.client.store.project import Project
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import resize
from wetpaint.scheduling.relay import at_once
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.rig.building import WHOLE

SMALL = 160, 120


@pytest.mark.parametrize("before", [2, 3], ids=["tracked", "carried"])
def test_a_stroke_that_comes_while_a_frame_is_under_way_is_in_its_picture(keyframe, before):
    painting = keyframe.painting.copy()
    painting[100:120, 100:140] = 255, 0, 255
    newest = {1: keyframe}
    engine, style = LiveEngine(), Style({1: keyframe}, stride=2, newest=lambda: newest)
    for _ in range(before):
        engine.stylize(keyframe.frame, style)
    stages = engine.stages(keyframe.frame, style)
    next(stages)
    next(stages)
    newest[1] = replace(keyframe, painting=painting, revision=2)
    picture = at_once(stages)
    assert picture.revision == 2 and np.array_equal(picture.image, painting)


@pytest.mark.parametrize("size", [(320, 240), (480, 360), (200, 150)])
@pytest.mark.parametrize("finished", [True, False])
def test_strokes_taken_in_by_their_rectangles_give_the_same_textures(
    tmp_path, keyframe, size, finished
):
    rng, kept = np.random.default_rng(0), None
    with closing(Project(tmp_path)) as project:
        easel, number = Easel(project), project.add_keyframe(keyframe.frame)
        if finished:
            fine = resize(keyframe.painting, (640, 480)) ^ rng.integers(0, 8, (480, 640, 1), "u1")
            project.take_file(number, Document.of(keyframe.painting, keyframe.mask, fine))
        for turn, start in enumerate([(99, 99), (2, 3), (300, 228), *rng.uniform(0, 240, (6, 2))]):
            tool = Tool(["oil", "ink", "eraser"][turn % 3], (255, 0, 255), 9)
            easel.draw(easel.touch(number, tool), [(*start, 1), (*np.add(start, 22), 1)])
            easel.step()
            key = project.in_use[number]
            kept = kept or LayerTextures(key, size, SMALL, WHOLE)
            if turn % 4 != 2:  # A frame may miss a revision.
                kept.take_paint(key)
    rows, columns = key.changed_since(key.revision - 1)
    assert not finished or max(rows.stop - rows.start, columns.stop - columns.start) < 60
    whole = LayerTextures(key, size, SMALL, WHOLE)
    [ours], [theirs] = kept.textures.values(), whole.textures.values()
    shown = theirs.paint[..., 3] > 0
    assert np.abs(ours.paint[..., 3].astype(int) - theirs.paint[..., 3]).max() <= 1
    assert np.abs(ours.crisp.astype(int) - theirs.crisp)[shown].max() <= 1
