"""PyTorch's Adam step without its optimizer class, whose first use imports for three seconds."""

from collections.abc import Iterable

import torch
from torch.optim.adam import adam


class Adam:
    def __init__(self, weights: Iterable[torch.nn.Parameter], second_decay: float = 0.999) -> None:
        self._weights, self._second_decay = list(weights), second_decay
        device = self._weights[0].device
        self._fused = device.type != "mps"
        self._means, self._squares = ([torch.zeros_like(w) for w in self._weights] for _ in "ms")
        self._steps = [
            torch.zeros((), device=device if self._fused else "cpu") for _ in self._means
        ]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        """Weights with no gradient stay as they are."""
        state = zip(self._weights, self._means, self._squares, self._steps, strict=True)
        rows = [(w, w.grad, *rest) for w, *rest in state if w.grad is not None]
        weights, gradients, means, squares, steps = map(list, zip(*rows, strict=True))
        adam(
            weights, gradients, means, squares, [], steps, fused=self._fused, amsgrad=False,
            beta1=0.9, beta2=self._second_decay, lr=rate, weight_decay=0, eps=1e-8, maximize=False,
        )  # fmt: skip
