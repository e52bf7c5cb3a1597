import io

import cv2
import numpy as np
from PIL import Image

from wetpaint.media.pictures import png_bands


def test_every_state_of_a_painting_opens_whole_and_only_changes_are_packed(monkeypatch):
    rng, bands, packed, pack = np.random.default_rng(0), png_bands.PngBands(), [], png_bands._band
    monkeypatch.setattr(png_bands, "_band", lambda pixels: packed.append(1) or pack(pixels))
    for height, width in (1, 1), (50, 37), (333, 200):
        picture = rng.integers(256, size=(height, width, 4), dtype=np.uint8)
        for stroke in range(4):
            picture, top = picture.copy(), rng.integers(height)
            picture[top : top + 5, :, stroke] ^= 255
            packed.clear()
            data = bands.encode(picture[..., :3], picture[..., 3])
            assert np.array_equal(Image.open(io.BytesIO(data)), picture)
            theirs = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
            assert np.array_equal(theirs[..., [2, 1, 0, 3]], picture)
            assert len(packed) <= 2 or not stroke
            assert data == png_bands.PngBands().encode(picture)
