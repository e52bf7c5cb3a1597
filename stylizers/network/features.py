"""VGG-19's responses as guides, reduced by PCA (Texler et al., 2020, section 4)."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ...media.pictures.images import resize, size_of
from .devices import choose_device, fastest_dtype
from .vgg import MEAN, pastiche_layers

LAYERS = [f"block{b}_conv{c}" for b, n in enumerate((2, 2, 4, 4, 1), 1) for c in range(1, n + 1)]
SCALES = [
    (1344, ["block2_conv2"], 3),
    (896, ["block3_conv1", "block3_conv4"], 6),
    (448, ["block4_conv1", "block4_conv4"], 12),
    (224, ["block5_conv1"], 12),
]
"""The side of a square of the picture's area, the layers read there, and the components kept."""
STRIP, OVERLAP = 512, 32


def _responses(image: np.ndarray, layers: list[tuple[Tensor, Tensor]], names: list[str]) -> Tensor:
    """(h, w, channels), each channel standardised, which takes out what only the medium adds."""
    like, shrink, strips = layers[0][0], 2 ** (int(names[0][5]) - 1), []
    # The early layers are large and see little, so they are run in strips to spare memory.
    step = STRIP if shrink <= 4 else len(image)
    for top in range(0, len(image), step):
        start = max(0, top - OVERLAP)
        pixels = torch.from_numpy(image[start : top + step + OVERLAP]) - torch.tensor(MEAN)
        x, found = pixels.flip(2)[None].permute(0, 3, 1, 2).to(like), []
        for name, layer in zip(LAYERS[: LAYERS.index(names[-1]) + 1], layers, strict=False):
            if name.endswith("conv1") and name != LAYERS[0]:
                x = functional.max_pool2d(x, 2, ceil_mode=True)
            x = functional.conv2d(functional.pad(x, (1, 1, 1, 1), "replicate"), *layer).relu_()
            if name in names:
                found.append(x[0, :, (top - start) // shrink :][:, : -(-step // shrink)])
        strips.append(torch.cat(found).permute(1, 2, 0).float().cpu())
    whole = torch.cat(strips)
    whole -= whole.mean((0, 1))
    spread = whole.square().mean((0, 1)).sqrt()
    return whole.div_(spread + 0.2 * spread.mean() + 1e-6)


@torch.inference_mode()
def feature_guides(painting: np.ndarray, photo: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Pairs of small three-channel guides, the painting's and the photo's."""
    device, pairs = choose_device(), []
    dtype = fastest_dtype(device)
    layers = [(w.to(device, dtype), b.to(device, dtype)) for w, b in pastiche_layers(LAYERS)]
    for side, names, count in SCALES:
        maps = []
        for image in (painting, photo):
            zoom = side / np.sqrt(np.prod(size_of(image)))
            width, height = (max(32, round(zoom * length / 16) * 16) for length in size_of(image))
            maps.append(_responses(resize(image, (width, height)), layers, names))
        rows = [each.flatten(0, 1) for each in maps]
        sample = torch.cat([each[:: 1 + len(each) // 20_000] for each in rows])
        axes = torch.linalg.eigh(sample.T @ sample).eigenvectors[:, -count:]
        gain = 40 / ((sample @ axes).std(0) + 1e-6)
        theirs, ours = ((each @ axes * gain + 128).clamp(0, 255).byte().numpy() for each in maps)
        pairs += [(theirs[..., c : c + 3], ours[..., c : c + 3]) for c in range(0, count, 3)]
    return pairs
