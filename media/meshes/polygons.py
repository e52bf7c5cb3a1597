"""Cutting an OBJ file's concave faces into triangles. The loader fans out the others rightly."""

import re
from collections import defaultdict

import numpy as np


def _normals(corners: np.ndarray) -> np.ndarray:
    """(N, 3) for (N, n, 3) polygons, by Newell's method."""
    centred = corners - corners[:, :1]
    return np.cross(centred, np.roll(centred, -1, axis=1)).sum(axis=1)


def _triangles(corners: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """(T, 3) indices of one polygon's corners, wound as it is."""
    import mapbox_earcut

    flat = np.ascontiguousarray(np.delete(corners, np.abs(normal).argmax(), axis=1))
    ends = np.array([len(flat)], np.uint32)
    found = np.reshape(mapbox_earcut.triangulate_float64(flat, ends), (-1, 3))  # pyright: ignore
    return np.where((_normals(corners[found]) @ normal < 0)[:, None], found[:, ::-1], found)


def without_concave_faces(text: str) -> str:
    if not re.search(r"(?m)^f( +\S+){4}", text):
        return text
    lines, points, by_count = text.split("\n"), [], defaultdict(list)
    for number, line in enumerate(lines):
        if line.startswith("v "):
            points.append(line.split()[1:4])
        elif line.startswith("f ") and len(words := line.split()[1:]) > 3:
            given = (int(word.partition("/")[0]) for word in words)
            by_count[len(words)].append(
                [number, *(i - 1 if i > 0 else len(points) + i for i in given)]
            )
    vertices = np.array(points, float)
    for faces in map(np.array, by_count.values()):
        corners = vertices[faces[:, 1:]]
        edges, normals = np.roll(corners, -1, axis=1) - corners, _normals(corners)
        turns = np.einsum("fnc,fc->fn", np.cross(edges, np.roll(edges, -1, axis=1)), normals)
        for face in np.flatnonzero((turns < 0).any(axis=1)):
            words = np.array(lines[faces[face, 0]].split()[1:])
            triangles = words[_triangles(corners[face], normals[face])]
            lines[faces[face, 0]] = "\n".join(f"f {' '.join(each)}" for each in triangles)
    return "\n".join(lines)
