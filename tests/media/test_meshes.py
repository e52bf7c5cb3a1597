import json
import struct

import numpy as np
import pytest
import trimesh

from wetpaint.media.errors import WetpaintError
from wetpaint.media.meshes.reading import read_mesh

TWO_PARTS = """mtllib gone.mtl
v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
v 2 0 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
usemtl Gewölbe
f 1/1 2/2 3/3 4/4
usemtl roof
f 2/1 5/2 3/3
"""


@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
def test_materials_are_named_without_their_file_in_any_encoding(tmp_path, encoding, end):
    text = TWO_PARTS.replace("v 1 0 0", "  v\t1 0 0 # a corner").replace("\n", end)
    (tmp_path / "a.OBJ").write_bytes(text.encode(encoding))
    mesh = read_mesh(tmp_path / "a.OBJ")
    assert mesh.names == ["Gewölbe", "roof"] and sorted(mesh.materials) == [0, 0, 1]
    assert np.allclose(mesh.normals, (0, 0, 1)) and mesh.uv.max() == 1


def test_scale_and_origin_make_no_difference_and_creases_stay(tmp_path):
    meshes = []
    for scale, origin in [(1, 0), (1e-3, 0.5), (1e5, 3e7)]:
        shape = trimesh.creation.cylinder(1, 1, 24).apply_scale(scale)
        shape.apply_translation([origin] * 3).export(tmp_path / "a.obj", digits=14)
        meshes.append(read_mesh(tmp_path / "a.obj"))
    assert all(np.allclose(mesh.corners, meshes[0].corners, atol=1e-5) for mesh in meshes)
    corners, normals = meshes[2].corners, meshes[2].normals
    side = np.ptp(corners[..., 2], axis=1) > 0
    assert np.allclose(abs(normals[~side][..., 2]), 1) and np.allclose(normals[side][..., 2], 0)
    radial = corners[side][..., :2] / np.linalg.norm(corners[side][..., :2], axis=2, keepdims=True)
    assert np.allclose(normals[side][..., :2], radial, atol=0.06)


def test_a_model_that_can_only_stand_on_z_is_stood_up(tmp_path):
    cone = trimesh.creation.cone(1, 4)
    cone.export(tmp_path / "a.obj")
    tall = [
        np.ptp(read_mesh(tmp_path / "a.obj", up).corners, (0, 1)).argmax() for up in ("auto", "y")
    ]
    assert tall == [1, 2]


@pytest.mark.parametrize("suffix", ["glb", "gltf"])
def test_gltf_nodes_are_placed(tmp_path, suffix):
    scene = trimesh.Scene()
    for x in (-3, 3):
        scene.add_geometry(
            trimesh.creation.box(), transform=trimesh.transformations.translation_matrix([x, 0, 0])
        )
    scene.export(tmp_path / f"a.{suffix}")
    width, height, _ = np.ptp(read_mesh(tmp_path / f"a.{suffix}").corners, (0, 1))
    assert width / height == pytest.approx(7)
    if suffix == "gltf":
        next(tmp_path.glob("*.bin")).unlink()
        with pytest.raises(WetpaintError, match=r"needs the file .*\.bin"):
            read_mesh(tmp_path / "a.gltf")


HUGE = {
    "accessors": [{"count": 10**9}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.obj", "v 0 0 0\nv 1 1 1\n", "no triangles"),
        ("a.obj", "v 0 0 0\nf 1 2 9\n", "damaged"),
        ("a.glb", "glTF", "damaged"),
        ("a.gltf", json.dumps(HUGE), "5,000,000 triangles"),
        ("a.fbx", "", "OBJ or GLB"),
    ],
)
def test_a_bad_mesh_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    with pytest.raises(WetpaintError, match=f"{name}.*{cause}"):
        read_mesh(tmp_path / name)


@pytest.mark.parametrize("face", ["1 2 3 4 5 6 7 8", "-1/1 -2/1 -3/1 -4/1 -5/1 -6/1 -7/1 -8/1"])
def test_a_concave_face_keeps_its_notch(tmp_path, face):
    outline = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]
    (tmp_path / "u.obj").write_text(
        "".join(f"v {x} {y} 0\n" for x, y in outline) + f"vt 0 0\nf {face}\n"
    )
    corners = read_mesh(tmp_path / "u.obj", "y").corners
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    assert (
        abs(areas.sum()) == pytest.approx(np.abs(areas).sum()) == pytest.approx(7 / 4.5, rel=1e-4)
    )


@pytest.mark.parametrize("suffix", [".gltf", ".glb"])
def test_a_skinned_mesh_stands_where_its_bone_does(tmp_path, suffix):
    data = np.array([0, 0, 0, 1, 0, 0, 0, 1, 0, *3 * [1, 0, 0, 0], 0, 0, 0], "<f4").tobytes()
    shapes = (5126, "VEC3", 0), (5126, "VEC4", 36), (5121, "VEC4", 84)
    header = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, 1, 2]}],
        "nodes": [
            {"mesh": 0},
            {"mesh": 0, "skin": 0, "translation": [0, 9, 0]},
            {"translation": [2, 0, 0]},
        ],
        "skins": [{"joints": [2]}],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0, "WEIGHTS_0": 1, "JOINTS_0": 2}}]}
        ],
        "accessors": [
            {"bufferView": 0, "byteOffset": o, "componentType": c, "type": t, "count": 3}
            for c, t, o in shapes
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 96}],
        "buffers": [{"byteLength": 96} | ({"uri": "a.bin"} if suffix == ".gltf" else {})],
    }
    (tmp_path / "a.bin").write_bytes(data)
    text = json.dumps(header).encode().ljust(1024)
    packed = (
        struct.pack("<4sIII4s", b"glTF", 2, 1148, 1024, b"JSON")
        + text
        + struct.pack("<I4s", 96, b"BIN\0")
        + data
    )
    (tmp_path / f"a{suffix}").write_bytes(text if suffix == ".gltf" else packed)
    width, height, _ = np.ptp(read_mesh(tmp_path / f"a{suffix}").corners, axis=(0, 1))
    assert width == pytest.approx(3 * height)
