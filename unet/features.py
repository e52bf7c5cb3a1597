"""A pretrained network's responses as guides, reduced by PCA (Texler et al., 2020, section 4)."""

import numpy as np
import torch
from torch import Tensor

from ..media.pictures.images import resize, size_of
from ..pretrained.textures import Textures, need_textures
from .devices import alone_on, choose_device, fastest_dtype

SCALES = [(1344, 2, 3), (896, 4, 6), (448, 8, 12), (224, 16, 12)]
"""The side of a square of the picture's area, the stride read there, and the components kept."""
STRIP, OVERLAP = 512, 32


def _responses(image: np.ndarray, textures: Textures, stride: int) -> Tensor:
    """(h, w, channels), each channel standardised, which takes out what only the medium adds."""
    # The early layers are large and see little, so they are run in strips to spare memory.
    step, strips = STRIP if stride <= 4 else len(image), []
    for top in range(0, len(image), step):
        start = max(0, top - OVERLAP)
        pixels = torch.from_numpy(image[start : top + step + OVERLAP]) / 255
        found = textures.at_stride(pixels[None].permute(0, 3, 1, 2), stride)[0]
        rows = found[:, (top - start) // stride :][:, : -(-step // stride)]
        strips.append(rows.permute(1, 2, 0).float().cpu())
    whole = torch.cat(strips)
    whole -= whole.mean((0, 1))
    spread = whole.square().mean((0, 1)).sqrt()
    return whole.div_(spread + 0.2 * spread.mean() + 1e-6)


@torch.inference_mode()
def feature_guides(painting: np.ndarray, photo: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Pairs of small three-channel guides, the painting's and the photo's."""
    with alone_on(device := choose_device()):
        return _guides(painting, photo, device)


def _guides(
    painting: np.ndarray, photo: np.ndarray, device: torch.device
) -> list[tuple[np.ndarray, np.ndarray]]:
    pairs = []
    textures = need_textures(device, deep=True, dtype=fastest_dtype(device))
    for side, stride, count in SCALES:
        maps = []
        for image in (painting, photo):
            zoom = side / np.sqrt(np.prod(size_of(image)))
            width, height = (max(32, round(zoom * length / 16) * 16) for length in size_of(image))
            maps.append(_responses(resize(image, (width, height)), textures, stride))
        rows = [each.flatten(0, 1) for each in maps]
        sample = torch.cat([each[:: 1 + len(each) // 20_000] for each in rows])
        axes = torch.linalg.eigh(sample.T @ sample).eigenvectors[:, -count:]
        gain = 40 / ((sample @ axes).std(0) + 1e-6)
        theirs, ours = ((each @ axes * gain + 128).clamp(0, 255).byte().numpy() for each in maps)
        pairs += [(theirs[..., c : c + 3], ours[..., c : c + 3]) for c in range(0, count, 3)]
    return pairs
