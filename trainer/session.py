"""What the trainer keeps for one client. The socket thread tells it; the training thread works."""

import secrets
import threading
import time
from pathlib import Path

import numpy as np
import torch

from ..media.paintings.keyframes import Keyframe
from ..protocol.codec import ProtocolError, retouched
from ..protocol.messages import MAX_KEYFRAMES, Heartbeat, Retouch, Status, Weights
from ..synthesis.cores import CORES
from ..unet.auxiliary import EVERY_LAYER, Auxiliaries
from ..unet.presets import agree
from ..unet.weights import load_weights
from .learner import Learner
from .schedule import Ripeness

PUBLISH_EVERY_S = 1.0, 6.0
"""While the paint is new, and once it is learnt. The client has to try each set of weights."""
RIPE_SHARE = 0.12 if CORES <= 4 else 1.0
"""Of its time, once the paint is learnt, where it takes that time from the live picture."""
FIRST_PUBLISH_STEPS = 12
PAUSE_AFTER_S = 5.0
LONGEST_REST_S = 0.5
"""After a step, for a client that is short of time. A step that was held up earns no more."""
MAX_CLIENT_PIXELS = 250 * 1920 * 1080


class Session:
    def __init__(self, device: torch.device, preset: str, vgg: Path | None) -> None:
        self._device, self._default_preset, self._vgg = device, preset, vgg
        self._lock = threading.Lock()
        self._keyframes: dict[int, Keyframe] = {}
        self._preset = agree(preset, device.type, "lean")
        self._start_from: bytes | None = None
        self._awaits_weights = True
        self.layers: Auxiliaries = ()
        self._sent_in_round = 0
        self._shares = 1.0, 1.0
        """Of its time, while the paint is new and once it is learnt."""
        self._rests_until = 0.0
        self.heard_at = time.perf_counter()
        self.session: str | None = None
        # Only the training thread writes the rest.
        self._learner: Learner | None = None
        self._taught: dict[int, Keyframe] = {}
        self._ripeness = Ripeness()
        self._published: Weights | None = None
        self._published_at = 0.0
        self._training = False
        self.spent = 0.0
        """Seconds of training, on the clock by which clients take turns."""

    def take_keyframe(self, keyframe: Keyframe) -> None:
        with self._lock:
            after = self._keyframes | {keyframe.number: keyframe}
            pixels = sum(key.mask.size for key in after.values())
            if len(after) > MAX_KEYFRAMES or pixels > MAX_CLIENT_PIXELS:
                raise ProtocolError("The trainer can hold no more keyframes: remove some.")
            self._keyframes = after

    def take_retouch(self, message: Retouch) -> None:
        """If its base is not here, the next status says so."""
        if (old := self._keyframes.get(message.part.number)) and old.revision == message.base:
            self.take_keyframe(retouched(old, message))

    def take_weights(self, weights: Weights) -> None:
        self._start_from = b""  # Damaged weights are not asked for again.
        try:
            load_weights(weights.data)
            self._start_from = weights.data
        finally:
            self._awaits_weights = False

    def answer(self, beat: Heartbeat) -> list[Weights | Status]:
        wanted = self._default_preset if beat.preset == "auto" else beat.preset
        preset = agree(wanted, self._device.type, beat.can_run)
        self._preset = preset.for_live() if beat.live else preset
        self.heard_at = time.perf_counter()
        ripe_share = RIPE_SHARE if self._device.type == "cpu" else 1.0
        shares = beat.share, min(beat.share, ripe_share)
        self._shares = shares if beat.same_machine else (1.0, 1.0)
        self.layers = tuple(layer for layer in EVERY_LAYER if layer in beat.layers)
        self._awaits_weights = beat.has_weights and self._start_from is None and not self._learner
        with self._lock:
            self._keyframes = {n: k for n, k in self._keyframes.items() if n in beat.keyframes}
            held = {number: key.revision for number, key in self._keyframes.items()}
        learner, weights, replies = self._learner, self._published, []
        if weights and weights.serial != beat.weights and beat.heard >= self._sent_in_round:
            self._sent_in_round = beat.round
            replies.append(weights)
        busy = self._training or self._keyframes != self._taught
        state = "waiting" if not held else "training" if busy else "idle"
        steps, loss = (learner.steps, learner.loss) if learner else (0, 0.0)
        about = self._preset.name, self._device.type, steps, loss
        return [*replies, Status(beat.round, held, state, self._awaits_weights, *about)]

    def work(self) -> bool:
        """Take one training step, if there is any to take."""
        if self._awaits_weights or time.perf_counter() - self.heard_at > PAUSE_AFTER_S:
            return False
        if time.perf_counter() < self._rests_until:
            return False
        if self._learner is None or self._learner.preset != self._preset:
            self._learner = Learner(self._preset, self._device, self._start_from, self._vgg)
            self._taught = {}
        learner, keyframes = self._learner, self._keyframes
        learner.use_layers(self.layers)
        for number in self._taught.keys() - keyframes.keys():
            learner.remove(number)
            self._ripeness.repainted(self._taught[number], None)
        for number, keyframe in keyframes.items():
            if self._taught.get(number) is not keyframe:
                learner.put(keyframe)
                self._ripeness.repainted(self._taught.get(number), keyframe)
        self._training, self._taught = learner.has_work, keyframes
        if not self._training:
            return False
        started = time.perf_counter()
        learner.step()
        self.spent += (spent := time.perf_counter() - started)
        self._ripeness.stepped(any(each.drawn for each in learner.sampler.examples.values()))
        share, every = (
            float(np.interp(self._ripeness.value, (0, 1), ends))
            for ends in (self._shares, PUBLISH_EVERY_S)
        )
        self._rests_until = time.perf_counter() + min(spent * (1 / share - 1), LONGEST_REST_S)
        due = time.perf_counter() - self._published_at > every
        ready = learner.steps >= FIRST_PUBLISH_STEPS or not learner.preset.muon_rate
        if (due and ready) or not learner.has_work:
            revision = max(key.revision for key in keyframes.values())
            self._published = Weights(secrets.token_hex(8), learner.weights(), revision)
            self._published_at = time.perf_counter()
        return True
