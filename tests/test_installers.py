"""What the installers hold and say, for every system, as far as Linux can tell."""

import importlib.metadata
import plistlib
import shutil
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

import PyQt6
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from wetpaint.client.checks import card_remedy
from wetpaint.client.launcher import write_application
from wetpaint.media.devices import print_jobs
from wetpaint.media.devices.cameras import permission
from wetpaint.media.errors import WetpaintError, need_extra

runtime = pytest.importorskip("wetpaint.installers.runtime", reason="It is only in a checkout.")
inspection = pytest.importorskip("wetpaint.installers.inspection")
pruning = pytest.importorskip("wetpaint.installers.pruning")
ELSEWHERE = {
    "colorama": [],
    "pyobjc-core": [],
    "pyobjc-framework-avfoundation": ["core", "Cocoa", "CoreMedia", "CoreAudio", "Quartz"],
    "pyobjc-framework-cocoa": ["core"],
    **{f"pyobjc-framework-{n}": ["core", "Cocoa"] for n in ("coreaudio", "coremedia", "quartz")},
}
"""What the packages need that Linux does not install, by the wheels of their pins."""


def needs_of(name):
    if name in ELSEWHERE:
        return [f"pyobjc-{'framework-' * (n != 'core')}{n}" for n in ELSEWHERE[name]]
    return importlib.metadata.requires(name) or []


@pytest.mark.skipif(sys.platform != "linux", reason="It goes by what Linux installs.")
@pytest.mark.parametrize(
    "target", [runtime.LINUX, runtime.WINDOWS, runtime.MACOS], ids=lambda t: t.name
)
def test_all_that_each_system_needs_is_pinned(target):
    pins, wanted, seen = runtime.pins(), runtime.own_needs(target), set()
    while wanted:
        name = canonicalize_name((need := wanted.pop()).name)
        if name.startswith(("nvidia-", "cuda-", "triton")):
            continue  # An installer has PyTorch's CPU build.
        assert name in pins, f"Nothing pins {name}."
        [pin] = Requirement(pins[name]).specifier
        assert need.specifier.contains(pin.version), f"{need} rules out its pin."
        if (name, *need.extras) not in seen:
            seen.add((name, *need.extras))
            # With the newest libraries, what is installed says nothing of the pinned one's needs.
            if not any(
                pin.version != each.version.split("+")[0] for each in distributions(name=name)
            ):
                wanted += runtime.wanted_by(needs_of(name), target, need.extras)
    assert (("pyobjc-core",) in seen) == (target is runtime.MACOS)


@pytest.mark.skipif(not shutil.which("objdump") or sys.platform != "linux", reason="No objdump.")
def test_a_kept_plugin_keeps_its_libraries_or_the_build_stops(tmp_path):
    names = "plugins/wayland-decoration-client/libadwaita.so", "lib/libQt6Svg.so.6"
    for name in *names, "lib/libQt6Sql.so.6":
        (copy := tmp_path / "PyQt6/Qt6" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(PyQt6.__path__[0], "Qt6", name), copy)
    with inspection.nothing_needed_is_pruned(tmp_path):
        pruning.prune_libraries(tmp_path)
    assert {path.name for path in tmp_path.rglob("lib*.so*")} == {Path(n).name for n in names}
    stopped = pytest.raises(WetpaintError, match=r"libadwaita\.so needs libqt6svg")
    with stopped, inspection.nothing_needed_is_pruned(tmp_path):
        (tmp_path / "PyQt6/Qt6" / names[1]).unlink()


def test_deep_licences_are_gathered_whole_into_short_paths(tmp_path):
    deep = tmp_path / "torch-2.dist-info/licenses/third_party" / ("kineto/" * 22)
    deep.mkdir(parents=True)
    (deep / "LICENSE").write_text("Keep this notice.")
    with pytest.raises(WetpaintError, match="too long for Windows"):
        inspection.check_path_lengths(tmp_path)
    pruning.prune_libraries(tmp_path)
    inspection.check_path_lengths(tmp_path)
    assert "Keep this notice." in next(tmp_path.rglob("third_party.txt")).read_text()


def test_an_installed_copy_names_only_remedies_that_it_has(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "My programs/wetpaint-runtime"))
    said = str(WetpaintError("No trainer answers: run `wetpaint serve` there."))
    assert str(tmp_path / "My programs/wetpaint") in said and "`wetpaint" not in said
    assert "bootstrap" not in card_remedy("8.6", None)
    with pytest.raises(WetpaintError, match="install Wetpaint again"):
        need_extra("model", "a_lost_module")


def test_a_macs_application_names_its_architecture_and_itself(tmp_path, monkeypatch):
    monkeypatch.setattr("wetpaint.client.launcher.machine", lambda: "arm64")
    application = write_application(tmp_path / "Wetpaint.app", "true")
    description = plistlib.loads((application / "Contents/Info.plist").read_bytes())
    assert description["LSArchitecturePriority"] == ["arm64"]
    monkeypatch.setenv("__CFBundleIdentifier", "com.apple.Terminal")
    assert "your terminal" in permission("darwin")
    monkeypatch.setenv("__CFBundleIdentifier", description["CFBundleIdentifier"])
    assert "let Wetpaint" in permission("darwin")


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a shell.")
def test_a_macs_cups_is_made_to_speak_english(tmp_path, monkeypatch):
    (lp := tmp_path / "lp").write_text(
        '#!/bin/sh\n[ -n "$SOFTWARE" ] && [ "$LANG" = C ] && echo "request id is Foyer-7" && exit\n'
        'echo "Anfrage-ID ist Foyer\u20137"'
    )
    lp.chmod(0o755)
    assert "Anfrage" in subprocess.check_output([lp], text=True, env={})
    monkeypatch.setenv("PATH", str(tmp_path))
    assert print_jobs.send(lp, "Foyer", "A4") == "Foyer-7"
