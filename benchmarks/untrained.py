"""The live engine with no network, as it paints before the first weights come."""

import tempfile

from common import DATA, KINDS, chosen, scores_of

from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.stylizers.engines import make_engine
from wetpaint.stylizers.style import Style

for name in chosen(KINDS):
    clip = open_footage((case := DATA / KINDS[name] / name) / "clip.mp4")
    engine, [key] = make_engine("live"), read_keys(case / "keys", clip)
    with tempfile.TemporaryDirectory() as out:
        for index, frame in enumerate(clip.frames()):
            write_image(f"{out}/{index:05}.png", engine.stylize(frame, Style({0: key}), []).image)
        print(f"{name}:", scores_of(KINDS[name], name, out), flush=True)
