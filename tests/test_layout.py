import ast
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
STOREYS = [
    "media synthesis", "brushes pretrained scheduling rendering",
    "protocol unet calibration plates", "tracking", "analysis", "compositing", "stylizers",
    "simulator runners", "trainer client", "api cli",
]  # fmt: skip
FLOORS = {name: floor for floor, names in enumerate(STOREYS) for name in names.split()}
SOURCES = [path.relative_to(ROOT) for name in FLOORS for path in (ROOT / name).rglob("*.py")]


def imports(path):
    """Each import's first name, and whether it is one of our folders."""
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split(".")[0], False) for alias in node.names)
        elif (
            isinstance(node, ast.ImportFrom) and node.module and node.level in (0, len(path.parts))
        ):
            yield node.module.split(".")[0], node.level > 0


def test_imports_point_down():
    crossings = [(path, name) for path in SOURCES for name, ours in imports(path) if ours]
    assert len(crossings) > 50
    assert [(p, name) for p, name in crossings if FLOORS[name] >= FLOORS[p.parts[0]]] == []


def own_imports(path):
    """The files that one imports, also within functions and for type checking."""
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            named = [target, *(target / alias.name for alias in node.names)]
            yield from {Path(f"{name}.py") for name in named} & set(SOURCES)


def room_of(path):
    """A file that lies loose in a top folder is a room by itself."""
    return Path(*path.parts[:2])


@pytest.mark.parametrize("unit", [Path, room_of], ids=["files", "rooms"])
def test_no_imports_go_in_a_circle(unit):
    graph = {unit(path): set() for path in SOURCES}
    for path in SOURCES:
        graph[unit(path)] |= {unit(other) for other in own_imports(path)} - {unit(path)}
    assert sum(map(len, graph.values())) > len(graph)
    TopologicalSorter(graph).prepare()  # It raises with the circle.


def test_rendering_knows_nothing_of_tracking():
    used = {name for p in SOURCES if p.parts[0] == "rendering" for name, own in imports(p) if own}
    assert used == {"media", "synthesis"}


def test_only_tracking_measures_motion_or_looks_for_people():
    measuring = {Path("pretrained/mediapipe.py"), Path("pretrained/dinov2.py")}
    users = {p.parts[0] for p in SOURCES if measuring & set(own_imports(p))}
    assert users - {"pretrained"} == {"tracking"}
    flowing = {p.parts[0] for p in SOURCES if " Flow(" in (ROOT / p).read_text(encoding="utf-8")}
    assert flowing - {"synthesis"} == {"tracking"}


def test_heavy_libraries_stay_in_their_folders():
    def users(library):
        return {p.parent.as_posix() for p in SOURCES if (library, False) in set(imports(p))}

    assert {folder[:9] for folder in users("PyQt6")} == {"client/ui"}
    assert users("torch") <= {"trainer", "unet", "pretrained", "client"}
    # No file or socket is ever unpickled: only the private pipe to a process of our own.
    picklers = [path.as_posix() for path in SOURCES if "pickle" in dict(imports(path))]
    assert picklers == ["media/shared_memory.py"]


def test_every_folder_is_packaged():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = {".".join(("wetpaint", *path.parent.parts)) for path in SOURCES}
    assert {"wetpaint", *folders} == set(packages["packages"])
