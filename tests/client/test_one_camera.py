import shutil

import numpy as np
import pytest
from helpers import distance, painted_page, photograph, wait_for

from wetpaint.calibration.sources.held import DONE
from wetpaint.client.setups import obvious_cameras
from wetpaint.client.store.moved import relocated
from wetpaint.client.store.project import Project
from wetpaint.client.studio import Studio
from wetpaint.media.devices.cameras import CameraInfo
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import resize, write_image
from wetpaint.simulator.holding import Grip, Holding


@pytest.mark.slow
def test_a_held_sheet_paints_its_keyframe_and_spares_a_better_photo(tmp_path, webcam, keyframe):
    webcam.show(room := resize(keyframe.frame, (1280, 720)))
    with Studio(tmp_path / "project", engine="face") as studio:
        project = studio.project
        studio.choose_source(webcam.address)
        page = painted_page(
            project.stencils.issue(project.add_keyframe(keyframe.frame)), keyframe.painting
        )
        hands = Holding(page, room, Grip())
        webcam.show(*(frames := [hands.frame() for _ in range(4)]))
        wait_for(lambda: project.keyframes[1].painted)
        assert distance(project.keyframes[1].painting, keyframe.painting) < 14
        webcam.show(room)
        studio.load_painting(1, photograph(page, tmp_path / "photo.jpg", (1800, 2400)))
        best = project.keyframes[1].painting
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(webcam.address)
        webcam.show(*frames)
        wait_for(lambda: studio.held_up.sighting.advice == DONE)
        wait_for(lambda: not studio.held_up.sighting.advice)
        assert (studio.project.keyframes[1].painting != best).any(axis=2).mean() < 0.01


@pytest.mark.slow
def test_the_loop_plays_while_the_sitter_is_away(tmp_path, webcam, frame):
    def shows(image):
        wait_for(lambda: (p := studio.pictures.item) and distance(p.frame.image, image) < 6)

    webcam.show(sitter := resize(frame, (640, 480)))
    empty = np.full_like(sitter, 90)
    with Studio(tmp_path, engine="face") as studio:
        studio.choose_source(webcam.address)
        studio.pose()
        assert studio.posing.seconds_left == 3 and not studio.project.keyframes
        wait_for((tmp_path / "keyframes/001/loop.mp4").exists)
    with Studio(tmp_path) as studio:
        webcam.show(empty)
        studio.choose_source(webcam.address)
        wait_for(lambda: studio.posing.playing)
        shows(sitter)
        webcam.show(back := sitter[:, ::-1].copy())
        shows(back)
        webcam.show(empty)
        shows(sitter)
        studio.project.remember(loop=False)
        shows(empty)


def test_the_obvious_cameras():
    def chosen(count, *names):
        found = obvious_cameras([CameraInfo(i, n, "") for i, n in enumerate(names)], count)
        return found and [name[7:].split("|")[0] for name in found]

    assert chosen(1, "OBS Virtual Camera", "Integrated IR Camera", "C920") == ["C920"]
    assert chosen(2, "C920", "FaceTime HD Camera") == ["FaceTime HD Camera", "C920"]
    assert chosen(2, "C920", "C270") is None
    with pytest.raises(WetpaintError, match="Only one camera"):
        chosen(2, "C920")


def test_a_project_moved_with_its_footage_finds_it(tmp_path, frame):
    write_image(clip := tmp_path / "old/footage/a.png", frame)
    project = Project(tmp_path / "old/project")
    project.remember(source=str(clip))
    project.close()
    shutil.move(tmp_path / "old", tmp_path / "new")
    (project := Project(tmp_path / "new/project")).close()
    assert project.settings.source == str(tmp_path / "new/footage/a.png")
    assert relocated(r"C:\Users\A\footage\a.png", project.path) == project.settings.source
    assert relocated("camera:C920|", project.path) == "camera:C920|"
