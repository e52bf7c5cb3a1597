"""Training on all of PyTorch's threads or on one, whichever takes more steps just now.

A small network gains little from more, and beside another program they wait for each other.
"""

import time

import torch

TRIAL_STEPS, TRIAL_EVERY = 8, 120
"""The other choice gets so many steps, which have one texture step among them, in so many."""


class ThreadChoice:
    def __init__(self, most: int) -> None:
        self._most, self._steps = most, 0
        self._usual_s = 0.0
        self._since = time.perf_counter()
        self._on_trial = False
        torch.set_num_threads(1)

    def _switch(self) -> None:
        torch.set_num_threads(self._most if torch.get_num_threads() == 1 else 1)

    def stepped(self) -> None:
        self._steps, spent = self._steps + 1, time.perf_counter() - self._since
        if self._on_trial:
            if (lost := spent > self._usual_s * TRIAL_STEPS) or self._steps == TRIAL_STEPS:
                self._on_trial, self._steps, self._since = False, 0, time.perf_counter()
                if lost:
                    self._switch()
        elif self._most > 1 and self._steps == (TRIAL_EVERY if self._usual_s else TRIAL_STEPS):
            self._usual_s = spent / self._steps
            self._on_trial, self._steps, self._since = True, 0, time.perf_counter()
            self._switch()
