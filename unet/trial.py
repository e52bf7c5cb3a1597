"""Trying an accelerator against the CPU, before anything depends on it."""

import copy
import functools
import logging

import torch

from .architectures import build, placed
from .presets import LEAN

MOST_ERROR = 0.1
"""As a share of the result's own size.

GPUs round more coarsely than a CPU, by about a hundredth.
"""

log = logging.getLogger(__name__)


def first_step(network: torch.nn.Module, device: torch.device) -> list[torch.Tensor]:
    """The output and the gradient for a fixed batch."""
    network = placed(copy.deepcopy(network), device)
    image = torch.rand(2, 3, 32, 32, generator=torch.Generator().manual_seed(0)).to(device)
    output = network(image, image)
    output.square().mean().backward()
    slopes = [weight.grad.flatten() for weight in network.parameters() if weight.grad is not None]
    return [output.detach().cpu(), torch.cat(slopes).cpu()]


@functools.cache
def trouble_with(device: torch.device) -> str:
    """Empty if it computes what the CPU does."""
    with torch.random.fork_rng([]), torch.inference_mode(False), torch.enable_grad():
        networks = build(LEAN), build(LEAN.for_live())
        for weight in networks[1].parameters():  # Its folds start alike, which would hide a fault.
            weight.data += 0.02 * torch.randn_like(weight)
        expected = [each for net in networks for each in first_step(net, torch.device("cpu"))]
        try:
            got = [each for network in networks for each in first_step(network, device)]
            pairs = zip(got, expected, strict=True)
            agrees = all(
                (ours - right).norm() <= MOST_ERROR * right.norm() for ours, right in pairs
            )
            cause = "" if agrees else "its results differ from the CPU's"
        except Exception as error:  # Drivers raise nearly any type.
            cause = str(error).partition("\n")[0] or type(error).__name__
    if not cause:
        return ""
    trouble = f"The device {device} does not work ({cause}), so the CPU is used: update its driver."
    log.warning("%s", trouble)
    return trouble
