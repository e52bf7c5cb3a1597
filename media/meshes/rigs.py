"""Putting a glTF file's skinned meshes where their bones hold them. trimesh passes skins over."""

import base64
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def _local(node: dict[str, Any]) -> np.ndarray:
    from scipy.spatial.transform import Rotation

    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    matrix, turn = np.eye(4), Rotation.from_quat(node.get("rotation", [0, 0, 0, 1]))
    matrix[:3, :3] = turn.as_matrix() * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix


class _Document:
    def __init__(self, header: dict[str, Any], fetch: Callable[[str], bytes]) -> None:
        self._header, nodes = header, header["nodes"]
        self._fetch = functools.cache(fetch)
        self._parents = {c: n for n, node in enumerate(nodes) for c in node.get("children", [])}

    def place(self, node: int) -> np.ndarray:
        own = _local(self._header["nodes"][node])
        return self.place(self._parents[node]) @ own if node in self._parents else own

    def read(self, number: int) -> np.ndarray:
        accessor = self._header["accessors"][number]
        view = self._header["bufferViews"][accessor["bufferView"]]
        kind, width = np.dtype(TYPES[accessor["componentType"]]), WIDTHS[accessor["type"]]
        uri = self._header["buffers"][view["buffer"]]["uri"]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        strides = view.get("byteStride", width * kind.itemsize), kind.itemsize
        return np.ndarray((accessor["count"], width), kind, self._fetch(uri), start, strides)

    def add(self, kind: str, item: dict[str, Any]) -> int:
        self._header[kind].append(item)
        return len(self._header[kind]) - 1

    def write(self, vectors: np.ndarray) -> int:
        data = vectors.astype("<f4").tobytes()
        buffer = self.add("buffers", {"uri": as_uri(data), "byteLength": len(data)})
        view = self.add("bufferViews", {"buffer": buffer, "byteLength": len(data)})
        shape = {"componentType": 5126, "count": len(vectors), "type": "VEC3"}
        return self.add("accessors", {"bufferView": view, **shape})


def as_uri(data: bytes) -> str:
    return f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"


def _posed(file: _Document, part: dict[str, Any], bones: np.ndarray) -> dict[str, Any]:
    given = part["attributes"]
    sets = [name.removeprefix("JOINTS") for name in given if name.startswith("JOINTS_")]
    if not sets:
        return part
    joints, weights = (
        np.hstack([file.read(given[name + n]) for n in sets]) for name in ("JOINTS", "WEIGHTS")
    )
    weights = weights / np.maximum(weights.sum(axis=1, keepdims=True, dtype=float), 1e-12)
    moves = sum(w[:, None, None] * bones[j, :3] for j, w in zip(joints.T, weights.T, strict=True))
    turns, shifts = np.asarray(moves)[..., :3], np.asarray(moves)[..., 3]
    posed = {
        "POSITION": file.write(
            np.einsum("nij,nj->ni", turns, file.read(given["POSITION"])) + shifts
        )
    }
    if "NORMAL" in given:
        posed["NORMAL"] = file.write(np.einsum("nij,nj->ni", turns, file.read(given["NORMAL"])))
    return part | {"attributes": given | posed}


def pose_skins(header: dict[str, Any], beside: Callable[[str], bytes]) -> None:
    """Give each skinned node a posed copy of its mesh. Its own place counts for nothing."""

    def fetch(uri: str) -> bytes:
        return base64.b64decode(uri.partition(",")[2]) if uri.startswith("data:") else beside(uri)

    file = _Document(header, fetch)
    for number, node in enumerate(header["nodes"]):
        if "skin" in node and "mesh" in node:
            skin = header["skins"][node["skin"]]
            bones = np.array([file.place(joint) for joint in skin["joints"]])
            if "inverseBindMatrices" in skin:
                binds = file.read(skin["inverseBindMatrices"]).reshape(-1, 4, 4)
                bones = bones @ binds[: len(bones)].transpose(0, 2, 1)
            bones = np.linalg.pinv(file.place(number)) @ bones
            parts = [
                _posed(file, part, bones) for part in header["meshes"][node["mesh"]]["primitives"]
            ]
            node["mesh"] = file.add("meshes", {"primitives": parts})
