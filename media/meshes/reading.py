"""Reading OBJ and glTF files as plain triangles."""

import io
import json
import logging
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import cv2
import numpy as np

from ..errors import WetpaintError, need_extra, unreadable
from ..text import read_text
from .polygons import without_concave_faces
from .rigs import as_uri, pose_skins

SUFFIXES = {".obj", ".gltf", ".glb"}
MAX_TRIANGLES, MAX_MB = 5_000_000, 2048
CREASE = np.radians(55)
"""Where a file has no normals, edges sharper than this stay sharp."""

logging.getLogger("trimesh").setLevel(logging.CRITICAL)


@dataclass(frozen=True, eq=False)
class Mesh:
    """It fits the unit sphere, with y up and z towards the viewer."""

    corners: np.ndarray
    """(F, 3, 3) float32."""
    normals: np.ndarray
    """(F, 3, 3) float32."""
    materials: np.ndarray
    """(F,) int32, indices of `names`."""
    names: list[str]
    uv: np.ndarray | None = None
    """(F, 3, 2) float32, with v upwards. NaN for a part that has none."""


def _check_count(path: Path, triangles: int) -> None:
    if triangles > MAX_TRIANGLES:
        raise WetpaintError(
            f"{path} has more than {MAX_TRIANGLES:,} triangles: decimate it in your 3D program."
        )


def _load_obj(path: Path) -> dict[str, Any]:
    from trimesh.exchange.obj import load_obj

    text = read_text(path, MAX_MB, strict=False)
    _check_count(path, text.count("\nf "))
    text = text.replace("\t", " ").replace("\\\n", " ")
    text = re.sub(r"(?m)^ +|^mtllib.*|(?:^| )#.*", "", text)
    text = without_concave_faces(text)
    # Only the materials' names matter, so a material file that is missing makes no difference.
    names = dict.fromkeys(["default", *(n.strip() for n in re.findall(r"(?m)^usemtl (.+)", text))])
    library = "".join(f"newmtl {name}\nKd 1 1 1\n" for name in names)
    files: Any = {"names.mtl": library.encode()}
    source = io.StringIO(f"mtllib names.mtl\nusemtl default\n{text}")
    return load_obj(source, files)


def _load_gltf(path: Path) -> dict[str, Any]:
    from trimesh.exchange.gltf import load_glb, load_gltf
    from trimesh.resolvers import FilePathResolver

    with path.open("rb") as file:
        start = file.read(20)
        binary = start.startswith(b"glTF")
        text = file.read(int.from_bytes(start[12:16], "little")) if binary else None
    header = json.loads(text or read_text(path, MAX_MB))
    if any("compression" in name for name in header.get("extensionsRequired", [])):
        raise WetpaintError(f"{path} is compressed: export it again without Draco or meshopt.")
    counts = [
        sum(
            header["accessors"][part.get("indices", part["attributes"]["POSITION"])]["count"] // 3
            for part in mesh["primitives"]
        )
        for mesh in header.get("meshes", [])
    ]
    placed = [counts[node["mesh"]] for node in header.get("nodes", []) if "mesh" in node]
    _check_count(path, max(sum(counts), sum(placed)))
    beside = FilePathResolver(str(path))
    try:
        if header.get("skins"):
            if text and "uri" not in header["buffers"][0]:
                header["buffers"][0]["uri"] = as_uri(
                    path.read_bytes()[28 + len(text) :][: header["buffers"][0]["byteLength"]]
                )
            pose_skins(header, lambda uri: beside.get(unquote(uri)))
            binary = False
        source = io.BytesIO(path.read_bytes() if binary else json.dumps(header).encode())
        return (load_glb if binary else load_gltf)(source, beside)
    except FileNotFoundError as error:
        raise WetpaintError(f"{path} needs the file {error}: put that beside it.") from error


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def face_normals(corners: np.ndarray) -> np.ndarray:
    """Twice as long as each triangle's area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def smooth_normals(corners: np.ndarray) -> np.ndarray:
    """Each corner's is the mean of the faces around it that no crease parts it from."""
    from scipy.sparse import coo_array, csgraph
    from trimesh import grouping

    flat, count = face_normals(corners), 3 * len(corners)
    points = np.asarray(grouping.unique_rows(corners.reshape(-1, 3), 6)[1], np.int64)
    starts = np.arange(count)
    ends = starts - starts % 3 + (starts + 1) % 3
    low, high = np.where(points < points[ends], [starts, ends], [ends, starts])
    order = np.argsort(edges := points[low] * count + points[high], kind="stable")
    a, b, units = order[:-1], order[1:], _unit(flat)
    joined = (edges[a] == edges[b]) & ((units[a // 3] * units[b // 3]).sum(1) > np.cos(CREASE))
    links = [np.concatenate([low[side[joined]], high[side[joined]]]) for side in (a, b)]
    graph = coo_array((np.ones(len(links[0])), tuple(links)), (count, count))
    groups = csgraph.connected_components(graph, directed=False)[1]
    sums = [np.bincount(groups, np.repeat(flat[:, axis], 3)) for axis in range(3)]
    return _unit(np.stack(sums, 1))[groups].reshape(corners.shape)


def _parts(parsed: dict[str, Any]) -> list[tuple[np.ndarray, np.ndarray, np.ndarray, str]]:
    """Corners, normals, texture coordinates and material of each placed piece."""
    import trimesh

    if "geometry" not in parsed:  # It has only points.
        return []
    # Asking a loaded mesh for its normals would make some up, with no regard for creases.
    stored = {name: each.get("vertex_normals") for name, each in parsed["geometry"].items()}
    unprocessed = {name: each | {"process": False} for name, each in parsed["geometry"].items()}
    scene: Any = trimesh.load_scene(parsed | {"geometry": unprocessed})
    parts = []
    for node in scene.graph.nodes_geometry:
        matrix, name = scene.graph[node]
        piece = scene.geometry[name]
        if not len(faces := np.asarray(getattr(piece, "faces", []))):
            continue
        corners = (np.asarray(piece.vertices) @ matrix[:3, :3].T + matrix[:3, 3])[faces]
        normals = np.full(corners.shape, np.nan)
        if np.shape(given := stored[name]) == np.shape(piece.vertices):
            normals = _unit(given @ np.linalg.pinv(matrix[:3, :3]))[faces]
        uv = getattr(piece.visual, "uv", None)
        uv = np.full((len(faces), 3, 2), np.nan) if uv is None else np.asarray(uv)[faces, :2]
        material = getattr(getattr(piece.visual, "material", None), "name", None)
        parts.append((corners, normals, uv, material or "default"))
    return parts


def _footing(points: np.ndarray, axis: int) -> float:
    """How far the points' middle lies inside the outline of the lowest ones along an axis."""
    lowest = points[:, axis] < points[:, axis].min() + 0.02
    feet = cv2.convexHull(np.delete(points[lowest], axis, 1).astype(np.float32))
    middle = np.delete(points.mean(0), axis).tolist()
    return cv2.pointPolygonTest(feet, middle, True)


def _z_is_up(points: np.ndarray) -> bool:
    _, height, depth = np.ptp(points, axis=0)
    return depth > height and _footing(points, 2) > 0.05 and _footing(points, 1) < -0.05


def read_mesh(path: Path, up: str = "auto") -> Mesh:
    """OBJ does not say which way is up. With "auto" it is z if the model can stand only so."""
    if up not in ("auto", "y", "z"):
        raise WetpaintError(f'--up cannot be "{up}": choose auto, y or z.')
    need_extra("model", "trimesh", "mapbox_earcut")
    if not path.is_file():
        raise WetpaintError(f"There is no file {path}: check its name.")
    if path.suffix.lower() not in SUFFIXES:
        raise WetpaintError(f"{path} is not a mesh that Wetpaint reads: export it as OBJ or GLB.")
    try:
        parts = _parts(_load_obj(path) if path.suffix.lower() == ".obj" else _load_gltf(path))
    except WetpaintError:
        raise
    except Exception as error:  # trimesh raises nearly any type on a damaged file.
        blame = f"Cannot read {path}, which is damaged: export it again."
        raise unreadable(path, error, blame) from error
    empty = WetpaintError(f"{path} has no triangles: export a surface, not points or lines.")
    if not parts:
        raise empty
    names = sorted({part[3] for part in parts})
    materials = np.concatenate([np.full(len(p[0]), names.index(p[3]), np.int32) for p in parts])
    _check_count(path, len(materials))
    corners, normals, uv = (np.concatenate([part[n] for part in parts]) for n in range(3))
    if not (keep := np.isfinite(corners).all((1, 2)) & face_normals(corners).any(1)).any():
        raise empty
    corners, normals, uv, materials = corners[keep], normals[keep], uv[keep], materials[keep]
    corners = corners - (corners.min((0, 1)) + corners.max((0, 1))) / 2
    corners /= np.linalg.norm(corners, axis=2).max()
    guessing = up == "auto" and path.suffix.lower() == ".obj"
    if up == "z" or (guessing and _z_is_up(corners.reshape(-1, 3))):
        corners, normals = (vectors[..., [0, 2, 1]] * [1, 1, -1] for vectors in (corners, normals))
    if (lacking := ~(np.linalg.norm(normals, axis=2) > 0.5).all(1)).any():
        normals[lacking] = smooth_normals(corners)[lacking]
    mapped = uv.astype(np.float32) if np.isfinite(uv).any() else None
    return Mesh(
        corners.astype(np.float32, "C"), normals.astype(np.float32, "C"), materials, names, mapped
    )
