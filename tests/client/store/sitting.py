"""One life of a studio, for test_any_sequence.py: seeded steps, checked against a plain list.

It prints each state that the project has, and is killed at any moment.
"""

import hashlib
import json
import resource
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from wetpaint.brushes.catalogue import BRUSHES
from wetpaint.brushes.tools import Tool
from wetpaint.calibration.reading.state import Scan
from wetpaint.client.painting.easel import Easel
from wetpaint.client.painting.pinned import PinnedLayers
from wetpaint.client.painting.readings import Readings
from wetpaint.client.store.history import History
from wetpaint.client.store.project import Project
from wetpaint.client.threads import Stage
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.paintings.loading import document_of
from wetpaint.media.pictures.images import resize

SIZE = 96, 12
STEPS = {
    "stroke": 10, "pin": 3, "coat": 1, "file": 1, "scan": 2, "mask": 1, "undo": 9, "redo": 5,
    "freeze": 1, "remove": 0.5, "restart": 2, "disk": 2,
}  # fmt: skip
BARE = "bare"


def fingerprint(snapshot):
    document, digest = snapshot.document, hashlib.sha256()
    for name, layer in sorted(document.layers.items()):
        digest.update(f"{name}{layer.size}{name in document.hidden}".encode())
        digest.update(layer.read())
    fresh = Keyframe.of(snapshot.number, snapshot.frame, document)
    assert np.array_equal(snapshot.keyframe.painting, fresh.painting)
    return digest.hexdigest()[:12] if document.layers else BARE


class Life:
    def __init__(self, folder, seed):
        self.folder, self.rng, self.full = folder, np.random.default_rng(seed), False
        self.states, self.at = [], 0
        self.open()

    def open(self):
        self.project = project = Project(self.folder)
        assert not project.notices, project.notices
        self.easel, self.history = Easel(project), History(project)
        self.easel.on_paint.append(lambda: self.tell("had", self.state()))
        self.saving = Stage("saving", project.save, pause=0.01)

    def state(self):
        return {str(n): fingerprint(each) for n, each in sorted(self.project.snapshots.items())}

    def heads(self):
        return sorted([n, line.head.revision] for n, line in self.project.journal.timelines.items())

    def tell(self, kind, state, **more):
        print(json.dumps({"kind": kind, "state": state, **more}), flush=True)

    def picture(self, size):
        return resize(self.rng.integers(256, size=(3, 9, 3), dtype=np.uint8), size)

    def patch(self):
        mask = np.zeros(SIZE[::-1], np.uint8)
        mask[2:, (left := self.rng.integers(80)) : left + 15] = 255
        return mask

    def stroke(self, number):
        rng = self.rng
        colour = tuple(rng.integers(256, size=3).tolist())
        tool = Tool(str(rng.choice(list(BRUSHES))), colour, rng.uniform(1, 4))
        touch = self.easel.touch(number, tool, rng.choice([None, None, None, "head", "wall"]))
        for point in rng.uniform(0, SIZE) + rng.normal(0, 3, (2, 2)):
            done = self.easel.draw(touch, [(*point, 1)])
            self.easel.step()
            done.result()

    def pin(self, _):
        pinned = PinnedLayers(self.project)
        name, other = self.rng.permutation(["head", "wall"]).tolist()
        jobs = [(pinned.show, pinned.hidden(name))] * 2 + [(pinned.move, other), (pinned.clear,)]
        job, *more = jobs[self.rng.integers(len(jobs))]
        job(name, *more)

    def coat(self, number):
        with suppress(WetpaintError):  # It may be all painted.
            self.easel.start_off(number, "ink", str(self.rng.choice(["vivid", "earth"])))

    def file(self, number):
        image = self.picture([SIZE, (250, 31), (2000, 250)][self.rng.integers(3)])
        alpha = np.full(image.shape[:2], self.rng.choice([255, 140]), np.uint8)
        self.project.take_file(
            number, document_of(image, alpha, self.project.snapshot(number).frame)
        )

    def scan(self, number):
        fine = self.picture((300, 38))
        scan = Scan("", resize(fine, SIZE), self.patch(), self.patch(), fine, unseen=self.patch())
        Readings(self.project).take_photo(number, scan)

    def mask(self, number):
        self.project.set_region(number, ~self.patch())

    def freeze(self, _):
        self.tell("may have", self.state() | {"new": BARE})
        self.project.add_keyframe(self.picture(SIZE))

    def remove(self, number):
        self.tell("may have", {n: v for n, v in self.state().items() if n != str(number)})
        self.project.remove_keyframe(number)

    def travel(self, step, job):
        if not 0 <= self.at + step < len(self.states):
            if step > 0 and self.redo_is_known:
                try:
                    job()
                except WetpaintError:
                    return
                raise AssertionError("Something was redone after the last state.")
            return
        self.tell("may have", self.states[self.at + step])
        job()
        self.at += step

    def disk(self, full):
        self.full = full
        resource.setrlimit(resource.RLIMIT_FSIZE, (0 if full else -1, -1))

    def step(self, name):
        if name == "restart":
            self.disk(False)
            self.saving.stop()
            self.project.close()
            self.tell("saved", self.state())
            self.open()
        elif name == "disk":
            self.disk(not self.full)
        with self.project.held():  # Or a state could reach the disk before it is printed.
            numbers, heads = list(self.project.snapshots), self.heads()
            try:
                if name in ("undo", "redo"):
                    self.travel(-1 if name == "undo" else 1, getattr(self.history, name))
                elif name not in ("restart", "disk"):
                    job = getattr(self, name) if numbers else self.freeze
                    job(int(self.rng.choice(numbers or [0])))
                    if self.heads() != heads:
                        self.at += 1
                        self.states[self.at :] = [self.state()]
                        self.redo_is_known = True
            except WetpaintError as error:
                assert self.full and "free some space" in str(error), error
            assert self.state() == self.states[self.at], name
            model = {"states": self.states, "at": self.at, "known": self.redo_is_known}
            self.tell("had", self.state(), heads=self.heads(), model=model, step=name)

    def resume(self, possible):
        """It must be in one of the states that the last life told of since its last save."""
        state = self.state()

        def fits(told):
            new = next(iter(state.keys() - told.keys()), "new")
            return state == {new if n == "new" else n: v for n, v in told.items()}

        fitting = [each for each in possible if fits(each["state"])]
        assert fitting, (state, possible)
        known = [each["model"] for each in fitting if each.get("heads") == self.heads()]
        # Within a step, or where it cannot be told which, the history behind it is not known here.
        sure = known and all(each == known[0] for each in known) and len(known) == len(fitting)
        model = known[0] if sure else {"states": [state], "at": 0, "known": False}
        self.states, self.at, self.redo_is_known = model.values()
        self.tell("saved", state)


if __name__ == "__main__":
    life = Life(Path(sys.argv[1]), int(sys.argv[2]))
    life.resume(json.loads(sys.stdin.readline()))
    chances = np.array(list(STEPS.values())) / sum(STEPS.values())
    while True:
        life.step(str(life.rng.choice(list(STEPS), p=chances)))
