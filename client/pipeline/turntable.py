"""A 3D model as the studio's scene, and the engine that paints it from painted spheres."""

import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...media.meshes.reading import read_mesh
from ...media.pacing import Metronome
from ...media.paintings.keyframes import Keyframe
from ...stylizers.model.blit import ModelBlitter, compile_blit
from ...stylizers.model.skins import bare_sphere, sphere_skin
from ...stylizers.model.views import Pose, View
from ...stylizers.style import Needs, Painted, Style

SIZE, RATE = (800, 600), 30
DEGREES_A_SECOND, REST_S = 15, 5.0


class Turntable:
    """A source that shows the model in clay. It turns by itself, but rests after being turned."""

    def __init__(self, path: Path) -> None:
        self.mesh, self.pose = read_mesh(path), Pose()
        self.view = View(self.mesh, self.pose, SIZE)
        self._metronome, self._resting_until = Metronome(RATE), 0.0

    def turn(self, yaw: float, pitch: float, zoom: float) -> None:
        now, self._resting_until = self.pose, time.perf_counter() + REST_S
        pitch, zoom = min(max(now.pitch + pitch, -89), 89), min(max(now.zoom * zoom, 0.3), 4)
        self.pose = Pose(now.yaw + yaw, pitch, zoom)

    def read(self) -> np.ndarray:
        self._metronome.wait()
        if time.perf_counter() > self._resting_until:
            self.pose = self.pose._replace(yaw=(self.pose.yaw + DEGREES_A_SECOND / RATE) % 360)
        self.view = view = View(self.mesh, self.pose, SIZE)
        return view.clay()

    def close(self) -> None:
        """It holds nothing open."""


class SphereEngine:
    """The spheres go to the materials in order. The last also covers any that are left."""

    reach = 0
    needs = Needs(("stroke_size", "boil"), sphere=True)

    def __init__(self, turntable: Turntable) -> None:
        self._turntable, self._queue = turntable, None
        self._spheres: list[Keyframe] = []
        self._is_sphere: dict[int, bool] = {}

    def compile(self, scrap: Keyframe | None = None) -> None:
        compile_blit()

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        mesh = self._turntable.mesh
        for number in style.keyframes.keys() - self._is_sphere.keys():
            self._is_sphere[number] = np.array_equal(style.keyframes[number].frame, bare_sphere())
        found = [key for number, key in sorted(style.keyframes.items()) if self._is_sphere[number]]
        if not (spheres := found[-len(mesh.names) :]):
            return Painted(frame)
        if spheres != self._spheres or self._queue is None:
            names = [*mesh.names[: len(spheres) - 1], ""]
            whole = np.full(bare_sphere().shape[:2], 255, np.uint8)
            paintings = {n: (key.composite(), whole) for n, key in zip(names, spheres, strict=True)}
            skin, self._spheres = sphere_skin(mesh, paintings, SIZE, False), spheres
            self._queue = self._queue or ModelBlitter(mesh, skin, SIZE)
            self._queue.wear(skin)
        picture = self._queue.paint(self._turntable.view, style.controls)
        return Painted(picture, max(key.revision for key in spheres))
