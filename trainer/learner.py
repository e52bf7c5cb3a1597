"""The training loop: one network that goes on learning while its paintings change."""

import copy
import logging
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ..media.errors import WetpaintError
from ..media.paintings.keyframes import Keyframe
from ..pretrained.catalogue import VGG19, remedy
from ..pretrained.textures import Textures, Vgg, load_textures
from ..unet.architectures import UNet, build, layout_on, placed, rewired
from ..unet.auxiliary import Auxiliaries
from ..unet.devices import fastest_dtype
from ..unet.presets import LEAN, Preset
from ..unet.weights import load_weights, save_weights
from .adam import Adam
from .crops import Sampler
from .examples import PHOTO
from .losses import Adversary, perceptual_loss
from .muon import Muon
from .schedule import Plateau
from .threads import ThreadChoice

L1_WEIGHT, COVERAGE_WEIGHT = 4.0, 0.5
GUIDE_L1_WEIGHT = 0.3
GUIDE_L2_WEIGHT = 8.0
"""For the live network. L1 alone learns the median, in which a line that strays is bare paper."""
WARM_UP_STEPS = 10
AVERAGE_STEPS = 30
log = logging.getLogger(__name__)


class Learner:
    def __init__(
        self,
        preset: Preset,
        device: torch.device,
        start_from: bytes | None = None,
        vgg: Path | None = None,
        textures: Textures | None = None,
    ) -> None:
        self.preset, self._device, self._dtype = preset, device, fastest_dtype(device)
        self.sampler, self._plateau = Sampler(preset), Plateau()
        self.steps, self.loss = 0, 0.0
        torch.manual_seed(0)
        earlier, its_preset, layers = load_weights(start_from) if start_from else (None, None, ())
        self._resumed = its_preset == preset
        self._network = placed(
            earlier if earlier and self._resumed else build(preset), device
        ).train()
        self._average = copy.deepcopy(self._network).eval()
        self.sampler.layers, self._vgg = layers if self._resumed else (), vgg
        self._textures = textures or self._find_textures()
        if preset.published and not isinstance(self._textures, Vgg):
            instead = f"{self._textures.title} stands in" if self._textures else "nothing stands in"
            log.warning(
                "The paper's loss uses VGG-19, which is absent, so %s: %s.", instead, remedy(VGG19)
            )
        self._reset_optimizers()

    def _find_textures(self) -> Textures | None:
        """Without a model, learning goes on with the other losses."""
        if not self.preset.texture_every:
            return None
        try:
            return load_textures(self._device, self._vgg)
        except WetpaintError as error:
            if self._vgg:
                raise
            log.warning("%s", error)
            return None

    def _reset_optimizers(self) -> None:
        inner, outer = [], []
        for name, weight in self._network.named_parameters():
            is_inner = weight.ndim == 4 and not name.startswith(("first", "last", "gaussians"))
            (inner if is_inner and self.preset.muon_rate else outer).append(weight)
        self._muon = Muon(inner, self._dtype)
        self._adam = Adam(outer, 0.99 if inner else 0.999)
        self._adversary = Adversary(self._device)

    def put(self, keyframe: Keyframe) -> None:
        self.sampler.put(keyframe)
        self._textures = self._textures or self._find_textures()  # It may have been fetched since.
        self._plateau.restart()

    def use_layers(self, wanted: Auxiliaries) -> None:
        """Learn with those of these auxiliary layers that the preset takes."""
        old, new = self.sampler.layers, self.preset.layers_among(wanted)
        if old != new:
            self._network, self._average = (
                placed(rewired(network, self.preset, old, new), self._device).train(
                    network.training
                )
                for network in (self._network, self._average)
            )
            self.sampler.layers = new
            self._reset_optimizers()
            self._plateau.restart()

    def remove(self, number: int) -> None:
        self.sampler.remove(number)
        self._plateau.restart()

    @property
    def has_work(self) -> bool:
        return bool(self.sampler.examples) and not self._plateau.converged

    def weights(self) -> bytes:
        return save_weights(self._average, self.preset, self.sampler.layers)

    def _texture_loss(self, made: Tensor, painted: Tensor) -> Tensor:
        preset = self.preset
        edge = (preset.patch - preset.texture_patch) // 2
        middle = slice(edge, edge + preset.texture_patch)
        made, painted = (x[: preset.texture_batch, :, middle, middle] for x in (made, painted))
        self._adversary.learn(made, painted)
        loss = preset.adversarial_weight * self._adversary(made)
        if self._textures is None:
            return loss
        with self._precision():
            return loss + preset.perceptual_weight * perceptual_loss(self._textures, made, painted)

    def _precision(self) -> torch.autocast:
        return torch.autocast(self._device.type, torch.bfloat16, self._dtype == torch.bfloat16)

    def step(self, pace: float | None = None) -> None:
        """Learn from one batch, at `pace` times the preset's rates or else as the plateau says."""
        every, network = self.preset.texture_every, self._network
        textured = every > 0 and self.steps % every == 0
        # Only textures need the full size, and a third of a step's work is done at that.
        coarse = self.preset.shrink > 1 and not textured
        crops = self.sampler.batch(self.preset.shrink if coarse else 1)
        batch = torch.from_numpy(crops).to(self._device).permute(0, 3, 1, 2)
        batch = batch.contiguous(memory_format=layout_on(self._device))
        frame, painting = batch[:, :3] / 127.5 - 1, batch[:, 3:6] / 127.5 - 1
        mask, known, learnt = (batch[:, 6:9] / 255).split(1, 1)
        with self._precision():
            run = network.layers if coarse and isinstance(network, UNet) else network
            output = run(frame, batch[:, 9:] / 128 - 1)
        made = torch.lerp(painting, output[:, :3], learnt)
        l1 = functional.l1_loss(made, painting) / learnt.mean().clamp(min=0.02)
        coverage = functional.binary_cross_entropy_with_logits(output[:, 3:4], mask, known)
        loss = L1_WEIGHT * l1 + COVERAGE_WEIGHT * coverage
        if self.preset.live:
            l2 = functional.mse_loss(made, painting) / learnt.mean().clamp(min=0.02)
            loss = GUIDE_L1_WEIGHT * l1 + GUIDE_L2_WEIGHT * l2 + COVERAGE_WEIGHT * coverage
        plain_loss = loss.item()
        if textured:
            loss = loss + self._texture_loss(made, painting)
        self._network.zero_grad()
        loss.backward()
        if not torch.nn.utils.clip_grad_norm_(self._network.parameters(), 10).isfinite():
            self._network.load_state_dict(self._average.state_dict())
            self._reset_optimizers()
            return
        self.steps += 1
        pace = (self._plateau.pace if pace is None else pace) * min(1, self.steps / WARM_UP_STEPS)
        self._adam.step(pace * self.preset.adam_rate)
        self._muon.step(pace * self.preset.muon_rate)
        self._update_average()
        self._bend_a_photo()
        self._plateau.record(plain_loss)
        self.loss += (127.5 * l1.item() - self.loss) / min(self.steps, AVERAGE_STEPS)

    @torch.no_grad()
    def _bend_a_photo(self) -> None:
        """An artist's lines stray from the photo's, and the network would learn their average."""
        for example in self.sampler.examples.values():
            example.age += 1
        if example := next((e for e in self.sampler.examples.values() if e.due_to_bend), None):
            photo = example.layer(PHOTO)
            short = [(0, -side % self.preset.stride) for side in photo.shape[:2]]
            photo = torch.from_numpy(np.pad(photo, [*short, (0, 0)], "edge")).to(self._device)
            frame = photo.permute(2, 0, 1)[None] / 127.5 - 1
            made = self._average(frame, torch.zeros_like(frame))[0, :3].permute(1, 2, 0)
            example.bend(((made + 1) * 127.5).clamp(0, 255).byte().contiguous().cpu().numpy())
            if example.drawn:  # Its crops grow harder meanwhile, which is no plateau.
                self._plateau.restart()

    @torch.no_grad()
    def _update_average(self) -> None:
        # A new network's first steps are soon outdated, so the average starts out short.
        span = AVERAGE_STEPS if self._resumed else min(AVERAGE_STEPS, 1 + self.steps / 8)
        pairs = [(m.parameters(), m.buffers()) for m in (self._average, self._network)]
        for old, new in zip(*([*weights, *buffers] for weights, buffers in pairs), strict=True):
            if old.is_floating_point():
                old.lerp_(new, 1 / span)

    def train(
        self, seconds: float, steps: int | None = None, tell: Callable[[float], None] | None = None
    ) -> None:
        """Spend `seconds`, or `steps` if given, slowing to a stop. `tell` hears the share done."""
        start, taken, most = time.perf_counter(), 0, torch.get_num_threads()
        # A number of steps must repeat exactly, so its threads may not depend on the time.
        choice = ThreadChoice(1 if steps else most)
        if steps and not self.preset.name.startswith(LEAN.name):
            torch.set_num_threads(most)
        try:
            while (done := taken / steps if steps else (time.perf_counter() - start) / seconds) < 1:
                self.step(min(1.0, 2 * (1 - done)))
                taken += 1
                choice.stepped()
                if tell:
                    tell(done)
        finally:
            torch.set_num_threads(most)
