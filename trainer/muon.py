"""Muon for convolutions: momentum, made orthogonal by Newton-Schulz steps (Jordan et al., 2024).

torch.optim.Muon takes only matrices, and always works in bfloat16, which most laptops emulate.
"""

import torch
from torch import Tensor

MOMENTUM = 0.9


def orthogonalise(matrix: Tensor) -> Tensor:
    """The matrix with all its singular values brought near one."""
    x = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


class Muon:
    def __init__(self, weights: list[torch.nn.Parameter], dtype: torch.dtype) -> None:
        self._weights, self._dtype = weights, dtype
        self._momenta = [torch.zeros_like(weight) for weight in weights]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for weight, momentum in zip(self._weights, self._momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 1 - MOMENTUM)
            ahead = weight.grad.lerp(momentum, MOMENTUM).permute(0, 2, 3, 1)
            update = orthogonalise(ahead.reshape(len(weight), -1).to(self._dtype))
            weight.add_(update.view(ahead.shape).permute(0, 3, 1, 2), alpha=-rate)
