import json
from dataclasses import replace

import numpy as np
import pytest
from helpers import full_mask

from wetpaint.calibration.reading.state import Scan
from wetpaint.client.painting.readings import Readings
from wetpaint.client.store.history import History
from wetpaint.client.store.project import Project
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import read_image


@pytest.fixture
def folder(tmp_path, keyframe):
    project = Project(tmp_path / "проект 1")
    number = project.add_keyframe(keyframe.frame)
    project.stencils.issue(number)
    project.take_file(number, Document.of(keyframe.painting, keyframe.mask))
    project.remember(source="Desk <b>Cam</b>")
    project.close()
    return project.path


def test_a_project_reopens_whole(folder, keyframe):
    project = Project(folder)
    assert np.array_equal(project.keyframes[1].painting, keyframe.painting)
    assert list(project.stencils.by_code) == [project.stencils.issue(1).layout.code]
    assert project.settings.source == "Desk <b>Cam</b>" and not project.notices


def test_a_kill_in_a_keyframes_first_save_is_never_taken_for_damage(folder, keyframe):
    (blank := folder / "keyframes/002").mkdir()
    (blank / "frame.png").write_bytes((folder / "keyframes/001/frame.png").read_bytes())
    (blank / "painting.db").touch()
    for _ in range(2):
        project = Project(folder)
        assert list(project.keyframes) == [1, 2] and not project.notices
        project.close()


def test_no_painting_is_lost_by_replacing_or_removing(folder, keyframe):
    project, mask = Project(folder), keyframe.mask
    Readings(project).take_scan(
        Scan(next(iter(project.stencils.by_code)), keyframe.frame // 2, mask, mask)
    )
    project.take_file(1, Document.of(keyframe.frame // 3, mask))
    project.remove_keyframe(1)
    project.close()
    assert np.array_equal(read_image(folder / "removed/001/painting.png"), keyframe.frame // 3)
    history = History(project := Project(folder))
    for painting in keyframe.frame // 3, keyframe.frame // 2, keyframe.painting:
        history.undo()
        assert np.array_equal(project.keyframes[1].painting, painting)
    project.remove_keyframe(1)
    assert project.add_keyframe(keyframe.frame) == 2


def test_a_scan_changes_only_what_changed_on_the_sheet(folder, keyframe):
    project, black = Project(folder), np.zeros_like(keyframe.frame)
    scan = Scan(next(iter(project.stencils.by_code)), black, full_mask(black), black[..., 0].copy())
    scan.changed[:10] = 255
    painting = Readings(project).take_scan(scan).keyframe.painting
    assert not painting[:10].any() and np.array_equal(painting[10:], keyframe.painting[10:])
    assert Readings(project).take_scan(replace(scan, code="unknown")) is None


@pytest.mark.parametrize("name", ["project.json", "keyframes/001/painting.db"])
def test_damage_is_mended_with_a_message(folder, keyframe, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:20])
    project = Project(folder)
    assert np.array_equal(project.keyframes[1].painting, keyframe.painting)
    assert "damaged" in project.notices[0]


def test_folders_that_must_be_left_alone_are_refused(folder):
    first = Project(folder)
    with pytest.raises(WetpaintError, match="open in another"):
        Project(folder)
    first.close()
    (folder / "project.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(WetpaintError, match="newer"):
        Project(folder)
    with pytest.raises(WetpaintError, match="other files"):
        Project(folder.parent)
