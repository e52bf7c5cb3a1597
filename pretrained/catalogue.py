"""Every pretrained model that Wetpaint uses, and where it lies on this machine."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from ..media.errors import WetpaintError

MEDIAPIPE = "https://storage.googleapis.com/mediapipe-assets"


@dataclass(frozen=True)
class Model:
    name: str
    use: str
    licence: str
    size: int
    sha256: str
    file: str = "model.safetensors"
    repository: str = ""
    """On Hugging Face. A model without one comes from `address`."""
    revision: str = ""
    address: str = ""

    def inside(self, folder: Path) -> Path:
        """Its place in a folder of models. The hub's files all have one name, so they lie apart."""
        return folder / self.repository / self.file


def _mediapipe(name: str, use: str, file: str, generation: int, size: int, sha256: str) -> Model:
    address = f"{MEDIAPIPE}/{file}.tflite?generation={generation}"
    return Model(name, use, "Apache-2.0", size, sha256, f"{file}.tflite", address=address)


DINOV2 = Model(
    "dinov2", "Recognising sitters", "Apache-2.0", 88_249_960,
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
    "face-detector", "Finding faces", "face_detection_short_range", 1677044301978921, 229_714,
    "bbff11cebd1eb27a1e004cae0b0e63ec8c551cbf34a4451148b4908b8db3eca8",
)  # fmt: skip
FACE_MESH = _mediapipe(
    "face-mesh", "Following a face's features", "face_landmark", 1676316347980492, 1_242_398,
    "1055cb9d4a9ca8b8c688902a3a5194311138ba256bcc94e336d8373a5f30c814",
)  # fmt: skip
IRIS = _mediapipe(
    "iris", "Following the gaze", "iris_landmark", 1662065468653224, 2_640_568,
    "d1744d2a09c25f501d39eba4faff47e53ecca8852c5ce19bce8eeac39357521f",
)  # fmt: skip
PERSON_MASK = _mediapipe(
    "person-mask", "Outlining a person", "selfie_segmentation_landscape", 1683332561312022,
    250_145, "a77d03f4659b9f6b6c1f5106947bf40e99d7655094b6527f214ea7d451106edd",
)  # fmt: skip
FACE_MODELS = FACE_DETECTOR, FACE_MESH, IRIS, PERSON_MASK
MODELS = {model.name: model for model in (DINOV2, RESNET18, VGG19, *FACE_MODELS)}


def named(names: list[str]) -> list[Model]:
    """A model also goes by its publisher's name for it."""
    known = {m.repository or Path(m.file).stem: m for m in MODELS.values()} | MODELS
    for name in names:
        if name != "all" and name.lower() not in known:
            raise WetpaintError(f'There is no model "{name}": choose all, {", ".join(MODELS)}.')
    chosen = MODELS.values() if "all" in names else (known[name.lower()] for name in names)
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


def remedy(*models: Model) -> str:
    """The command that mends a missing or damaged file, wherever it is looked for first."""
    folder = users_folder()
    into = f' --to "{folder}"' if folder else ""
    return f"run `wetpaint models get {' '.join(model.name for model in models)}{into}`"


def everyday_models() -> list[Model]:
    """Those that are fetched unasked. VGG-19 does ResNet-18's work where it is present."""
    return [DINOV2] if find(VGG19) else [DINOV2, RESNET18]
