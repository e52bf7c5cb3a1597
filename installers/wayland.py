"""Install dist/wetpaint-linux.run aside, and open its window under Weston, as GNOME would have it.

`bootstrap.py wayland` runs this.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .runtime import ROOT, afresh, program
from .trials import WINDOW, older_installers, paint_showed, try_commands, verdict

WORK = ROOT / "build/wayland"
HOME = WORK / "Мой Wetpaint"
OWN_FOLDERS = {
    f"XDG_{kind}_HOME": str(WORK / kind) for kind in ("DATA", "CONFIG", "CACHE", "STATE")
}
ENVIRONMENT = {k: v for k, v in os.environ.items() if k != "DISPLAY"} | OWN_FOLDERS
PATIENCE_S = 30


def passes(*command: object) -> bool:
    return not subprocess.call([str(word) for word in command], cwd=WORK, env=ENVIRONMENT)


def window_has_a_title_bar() -> bool:
    """Weston draws none, as GNOME draws none, and so Qt must load a plugin that does."""
    weston = program("weston", "install the package weston"), "--backend=headless-backend.so"
    with tempfile.TemporaryDirectory() as sockets:
        env = ENVIRONMENT | {
            "XDG_RUNTIME_DIR": sockets, "WAYLAND_DISPLAY": "trial", "QT_QPA_PLATFORM": "wayland",
            "XDG_CURRENT_DESKTOP": "GNOME", "QT_DEBUG_PLUGINS": "1",
        }  # fmt: skip
        screen = "--socket=trial", "--width=1400", "--height=900", f"--log={WORK}/weston.log"
        with subprocess.Popen([*weston, *screen], env=env) as compositor:
            try:
                deadline = time.perf_counter() + PATIENCE_S
                while not Path(sockets, "trial").exists() and time.perf_counter() < deadline:
                    time.sleep(0.1)
                demo = HOME / "wetpaint", *WINDOW
                done = subprocess.run(demo, cwd=WORK, env=env, stderr=subprocess.PIPE, text=True)
            finally:
                compositor.terminate()
    (WORK / "qt.log").write_text(done.stderr)
    return not done.returncode and 'libadwaita.so" loaded library' in done.stderr


def main() -> int:
    if not (installer := ROOT / "dist/wetpaint-linux.run").exists():
        sys.exit("There is no installer to try: run `python3 bootstrap.py package linux` first.")
    afresh(WORK)
    files = *older_installers(), installer
    results = {"installing": all(passes("sh", file, "--to", HOME) for file in files)}
    if results["installing"]:
        results["commands"] = try_commands(lambda *words: passes(HOME / "wetpaint", *words), WORK)
        results["the window"] = window_has_a_title_bar() and paint_showed(WORK / WINDOW[-1])
        results["uninstalling"] = passes(HOME / "uninstall-wetpaint") and not HOME.exists()
    return verdict(results)


if __name__ == "__main__":
    sys.exit(main())
