"""Every pretrained model that Wetpaint uses, and where it lies on this machine."""

import hashlib
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from ..media.errors import WetpaintError, has_torch

INSTALLED = "wetpaint-models"
"""The folder beside an installed copy's Python."""


@dataclass(frozen=True)
class Model:
    name: str
    use: str
    licence: str
    size: int
    sha256: str
    file: str = "model.safetensors"
    repository: str = ""
    """On Hugging Face. A model without one comes from `address`, or is the `member` of a wheel."""
    revision: str = ""
    address: str = ""
    member: str = ""

    def inside(self, folder: Path) -> Path:
        """Its place in a folder of models. The hub's files all have one name, so they lie apart."""
        return folder / self.repository / self.file


WHEEL = Model(
    "mediapipe", "Knowing people", "Apache-2.0", 35_664_771,
    "a807328339e7356fda0bb14df12fedbf1d33bdf81649c5f8666b0026b1cc30b4", "mediapipe-0.10.14.whl",
    address="https://files.pythonhosted.org/packages/2f/ee/"
    "2e9e730dc4d98c8a9541b57bad173bebddf0e4c78f179acc100248c58066/"
    "mediapipe-0.10.14-cp311-cp311-manylinux_2_17_x86_64.manylinux2014_x86_64.whl",
)  # fmt: skip
"""Google's own package. It is unzipped and never installed, so this one serves every system."""


def _mediapipe(name: str, use: str, module: str, size: int, sha256: str) -> Model:
    member = f"mediapipe/modules/{module}.tflite"
    return Model(name, use, WHEEL.licence, size, sha256, Path(member).name, member=member)


DINOV2 = Model(
    "dinov2", "Recognising pets and objects", "Apache-2.0", 88_249_960,
    "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
    repository="facebook/dinov2-small", revision="ed25f3a31f01632728cabb09d1542f84ab7b0056",
)  # fmt: skip
RESNET18 = Model(
    "resnet18", "Comparing textures", "Apache-2.0", 46_807_446,
    "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612",
    repository="timm/resnet18.a1_in1k", revision="491b427b45c94c7fb0e78b5474cc919aff584bbf",
)  # fmt: skip
VGG19 = Model(
    "vgg19", "Comparing textures as the papers do", "BSD-3-Clause", 574_672_302,
    "11aea017b543ff59233749d8f1cf544cda749378f5790d2fedab841fb86b7669",
    repository="timm/vgg19.tv_in1k", revision="6ee3e2c532177d3b28c99c0eb12b069f160879c7",
)  # fmt: skip
FACE_DETECTOR = _mediapipe(
    "face-detector", "Finding faces", "face_detection/face_detection_short_range",
    229_714, "bbff11cebd1eb27a1e004cae0b0e63ec8c551cbf34a4451148b4908b8db3eca8",
)  # fmt: skip
FAR_DETECTOR = _mediapipe(
    "far-detector", "Finding far faces", "face_detection/face_detection_full_range_sparse",
    676_746, "2c3728e6da56f21e21a320433396fb06d40d9088f2247c05e5635a688d45dfe1",
)  # fmt: skip
FACE_MESH = _mediapipe(
    "face-mesh", "Following a face's features", "face_landmark/face_landmark",
    1_242_398, "1055cb9d4a9ca8b8c688902a3a5194311138ba256bcc94e336d8373a5f30c814",
)  # fmt: skip
IRIS = _mediapipe(
    "iris", "Following the gaze", "iris_landmark/iris_landmark",
    2_640_568, "d1744d2a09c25f501d39eba4faff47e53ecca8852c5ce19bce8eeac39357521f",
)  # fmt: skip
PERSON_MASK = _mediapipe(
    "person-mask", "Outlining a person", "selfie_segmentation/selfie_segmentation_landscape",
    250_145, "a77d03f4659b9f6b6c1f5106947bf40e99d7655094b6527f214ea7d451106edd",
)  # fmt: skip
POSE = _mediapipe(
    "pose", "Following arms and legs", "pose_landmark/pose_landmark_full",
    6_440_512, "e9a5c5cb17f736fafd4c2ec1da3b3d331d6edbe8a0d32395855aeb2cdfd64b9f",
)  # fmt: skip
PALM_DETECTOR = _mediapipe(
    "palm-detector", "Finding hands", "palm_detection/palm_detection_lite",
    1_985_440, "e9a4aaddf90dda56a87235303cf00e4c2d3fb28725f68fd88772997dac905c18",
)  # fmt: skip
HAND = _mediapipe(
    "hand", "Following fingers", "hand_landmark/hand_landmark_lite",
    2_071_597, "048edd3645c9bf7397d19a9f6e3a42957d6e414c9bea6598030a2e9b624156e6",
)  # fmt: skip
FACE_MODELS = FACE_DETECTOR, FAR_DETECTOR, FACE_MESH, IRIS, PERSON_MASK
PEOPLE_MODELS = *FACE_MODELS, POSE, PALM_DETECTOR, HAND
MODELS = {model.name: model for model in (DINOV2, RESNET18, VGG19, *PEOPLE_MODELS)}


def named(names: list[str]) -> list[Model]:
    """A model also goes by its publisher's name for it, and `mediapipe` is all of Google's."""
    groups = {"all": [*MODELS.values()], WHEEL.name: [*PEOPLE_MODELS]}
    known = {m.repository or Path(m.file).stem: m for m in MODELS.values()} | MODELS
    for name in names:
        if name.lower() not in groups | known:
            raise WetpaintError(f'There is no model "{name}": choose all, {", ".join(MODELS)}.')
    chosen = (m for name in map(str.lower, names) for m in groups.get(name) or [known[name]])
    return list(dict.fromkeys(chosen))


def users_folder() -> Path | None:
    return Path(name).expanduser() if (name := os.environ.get("WETPAINT_MODELS")) else None


def own_cache() -> Path:
    """For the models that are not the hub's."""
    return platformdirs.user_cache_path("wetpaint") / "models"


def find(model: Model) -> Path | None:
    """The model's file, without touching the network."""
    if (folder := users_folder()) and model.inside(folder).is_file():
        return model.inside(folder)
    return cached(model)


def cached(model: Model) -> Path | None:
    if (path := model.inside(Path(sys.prefix, INSTALLED))).is_file():
        return path
    if not model.repository:
        return path if (path := model.inside(own_cache())).is_file() else None
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(model.repository, model.file, revision=model.revision)
    return Path(found) if isinstance(found, str) else None


def is_whole(model: Model, path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == model.sha256
    except OSError:
        return False


def names_of(models: Iterable[Model]) -> list[str]:
    """As `wetpaint models get` takes them. Those that come in one download have one name."""
    return list(dict.fromkeys(WHEEL.name if model.member else model.name for model in models))


def remedy(*models: Model) -> str:
    """The command that mends a missing or damaged file, wherever it is looked for first."""
    folder = users_folder()
    into = f' --to "{folder}"' if folder else ""
    return f"run `wetpaint models get {' '.join(names_of(models))}{into}`"


def everyday_models(training: bool = True, recognition: bool = True) -> list[Model]:
    """Those that are fetched unasked. VGG-19 does ResNet-18's work where it is present."""
    on_torch = [DINOV2] * recognition + [RESNET18] * (training and not find(VGG19))
    return [*on_torch * has_torch(), *PEOPLE_MODELS]
