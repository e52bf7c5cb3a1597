import pytest
import torch
from pastiche_vgg import write_vgg
from safetensors.torch import load_file

from wetpaint.media.errors import WetpaintError
from wetpaint.pretrained.catalogue import RESNET18
from wetpaint.pretrained.textures import load_textures
from wetpaint.trainer.losses import perceptual_loss

CPU = torch.device("cpu")


@pytest.fixture(scope="module")
def vgg(tmp_path_factory):
    return write_vgg(tmp_path_factory.mktemp("models"))


@pytest.mark.parametrize("title", ["VGG-19", "ResNet-18"])
def test_vgg_goes_first_and_either_tells_brushwork_from_blur(vgg, monkeypatch, keyframe, title):
    if title == "VGG-19":
        monkeypatch.setenv("WETPAINT_MODELS", str(vgg.parents[2]))
    textures = load_textures(CPU, deep=True)
    assert textures.title == title
    image = torch.from_numpy(keyframe.painting[:128, :160] / 255).float()[None].permute(0, 3, 1, 2)
    blurs = [torch.nn.functional.avg_pool2d(image, n, 1, n // 2, False, False) for n in (1, 3, 9)]
    losses = [perceptual_loss(textures, 2 * blur - 1, 2 * image - 1) for blur in blurs]
    assert 0 == losses[0] < losses[1] < losses[2]
    for stride in (2, 4, 8, 16):
        assert textures.at_stride(image, stride).shape[2:] == (128 // stride, 160 // stride)


def test_a_torchvision_file_loads_and_a_wrong_one_is_named(vgg, tmp_path, monkeypatch):
    torch.save(load_file(vgg), tmp_path / "vgg.pth")
    assert load_textures(CPU, tmp_path / "vgg.pth").title == "VGG-19"
    with pytest.raises(WetpaintError, match="leave --vgg out"):
        load_textures(CPU, tmp_path / "missing.pth")
    (damaged := RESNET18.inside(tmp_path)).parent.mkdir(parents=True)
    damaged.write_text("not weights")
    monkeypatch.setenv("WETPAINT_MODELS", str(tmp_path))
    with pytest.raises(WetpaintError, match=r"damaged.*models get resnet18 --to"):
        load_textures(CPU)
