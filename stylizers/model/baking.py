"""Baking: every sampled pose is synthesized together, in turns, outwards from the painted one."""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from ...media.checkpoints import Checkpoints, fingerprint, folder_beside
from ...media.meshes.reading import Mesh
from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, resize, size_of
from ...scheduling.workers import Task, Workers
from .bundle import FORMAT, Manifest, write_bundle
from .grid import Grid, Index
from .lighting import render_passes
from .samples import LEVELS, Source, backdrop, identity, improve_sample, render_guides
from .views import Pose

TURNS = [level for level in reversed(range(LEVELS)) for _ in range(2)]
"""The level of each turn."""
RENDERING_SHARE = 0.6


class Bake:
    def __init__(
        self, mesh: Mesh, painting: np.ndarray, alpha: np.ndarray, pose: Pose, grid: Grid,
        size: Size, output: Path, coherent: bool = True,
    ) -> None:  # fmt: skip
        """A painting that is several times `size` is kept so, for upscaling."""
        scale = max(1, painting.shape[1] // size[0])
        large = scale * size[0], scale * size[1]
        self._painting, alpha = resize(painting, large), resize(alpha, large)
        if alpha.min() < 255:
            bare = resize(render_passes(mesh, pose, size).stencil(), large)
            self._painting = blend(self._painting, bare, alpha)
        self._mesh, self._pose, self._grid, self._size = mesh, pose, grid, size
        self._output, self._coherent, self._rings = output, coherent, grid.rings(pose)
        job = mesh.corners, mesh.normals, mesh.materials, painting, alpha, pose, grid, size
        self._saved = Checkpoints(folder_beside(output), fingerprint(*job, coherent))
        self.tasks_done = 0

    def _put(self, name: str, array: np.ndarray) -> None:
        packed = np.frombuffer(zlib.compress(array.tobytes(), 1), np.uint8)
        self._saved.put(name, data=packed, shape=np.array(array.shape))
        self.tasks_done += 1

    def _get(self, name: str, kind: type = np.int16) -> np.ndarray:
        part = self._saved.need(name)
        return np.frombuffer(zlib.decompress(part["data"].data), kind).reshape(part["shape"]).copy()

    def _fill(self, workers: Workers, tasks: dict[str, Callable[[], Task]]) -> Iterator[None]:
        """Do the tasks whose results are not saved yet, with a step for every one."""
        missing = [name for name in tasks if not self._saved.has(name)]
        yield from [None] * (len(tasks) - len(missing))
        results = workers.in_order(tasks[name]() for name in missing)
        for name, result in zip(missing, results, strict=True):
            yield self._put(name, result)

    def _task(self, source: Source, index: Index, turn: int, ring: int) -> Task:
        level, pose = TURNS[turn], self._grid.pose(index)
        small = -(-self._size[0] >> level), -(-self._size[1] >> level)
        if np.allclose(pose.matrix(small), source.pose.matrix(small), atol=1e-3):
            return identity, small
        ahead, behind = [] if ring else [(source.pose, identity(small))], []
        for other in self._grid.neighbours(index):
            if ring and other in self._rings[ring - 1]:
                ahead.append((self._grid.pose(other), self._get(_name(other, turn))))
            elif turn:
                behind.append((self._grid.pose(other), self._get(_name(other, turn - 1))))
        own = self._get(_name(index, turn - 1)) if turn else None
        guides = self._get(_name(index, "guides"), np.uint8)
        held = (ahead, behind) if self._coherent else ([], [])
        return improve_sample, source, pose, guides, level, own, *held

    def run(self, workers: Workers, tell: Callable[[float], None]) -> int:
        """Write the bundle, and return the bytes that its fields took."""
        poses = {_name(index, "guides"): self._grid.pose(index) for index in self._grid.indices()}
        renders = {
            name: lambda pose=pose: (render_guides, self._mesh, pose, self._size)
            for name, pose in {"painted": self._pose, **poses}.items()
        }
        for count, _ in enumerate(self._fill(workers, renders), 1):
            tell(RENDERING_SHARE * count / len(renders))
        painting = resize(self._painting, self._size)
        source = Source(self._mesh, self._pose, painting, self._get("painted", np.uint8))
        done, total = 0.0, len(self._grid) * sum(3.0**-level for level in TURNS)
        for turn, level in enumerate(TURNS):
            for ring, indices in enumerate(self._rings):
                tasks = {
                    _name(index, turn): partial(self._task, source, index, turn, ring)
                    for index in indices
                }
                for _ in self._fill(workers, dict(tasks)):
                    done += 3.0**-level
                    tell(RENDERING_SHARE + (1 - RENDERING_SHARE) * done / total)
        last = ((index, self._get(_name(index, len(TURNS) - 1))) for index in self._grid.indices())
        manifest = Manifest(FORMAT, size_of(painting), self._grid, self._pose)
        fields = chain([(None, backdrop(source))], last)
        size = write_bundle(self._output, manifest, self._mesh, self._painting, fields)
        self._saved.clear()
        return size


def _name(index: Index, what: int | str) -> str:
    return f"{'_'.join(map(str, index))}-{what}"
