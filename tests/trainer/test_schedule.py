from dataclasses import replace

from wetpaint.trainer.schedule import RIPE_STEPS, Ripeness


def test_a_dab_leaves_a_painting_learnt_and_a_new_coat_does_not(keyframe):
    ripeness, dabbed = Ripeness(), keyframe.painting.copy()
    for _ in range(RIPE_STEPS[1]):
        ripeness.stepped(drawing=False)
    dabbed[:12, :12] ^= 128
    ripeness.repainted(keyframe, replace(keyframe, painting=dabbed))
    assert 0.9 < ripeness.value < 1
    ripeness.repainted(keyframe, replace(keyframe, painting=keyframe.painting ^ 128))
    assert ripeness.value == 0
