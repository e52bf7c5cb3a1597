"""Still pictures. An image is RGB uint8 (H, W, 3); a mask is uint8 (H, W), 255 where it holds."""

import io
import re
import warnings
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageCms, ImageOps

from . import layered
from .errors import WetpaintError
from .files import write_atomically

MAX_PIXELS = 150_000_000
WRITABLE = {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp"}
SUFFIXES = WRITABLE | layered.SUFFIXES | {".heic", ".heif"}

Size = tuple[int, int]
"""Width and height in pixels."""


def size_of(image: np.ndarray) -> Size:
    return image.shape[1], image.shape[0]


def resize(image: np.ndarray, size: Size) -> np.ndarray:
    if size_of(image) == size:
        return image
    shrinking = size[0] < image.shape[1]
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if shrinking else cv2.INTER_CUBIC)


def shrink(image: np.ndarray, size: Size) -> np.ndarray:
    """A several times faster `resize` for live frames, which aliases a little."""
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        image = cv2.resize(image, (image.shape[1] // 2, image.shape[0] // 2))
    return image if size_of(image) == size else cv2.resize(image, size)


def within(size: Size, pixels: int) -> Size:
    """The largest size of the same shape that is no larger than `size` or `pixels`."""
    scale = min(1.0, (pixels / (size[0] * size[1])) ** 0.5)
    return max(1, int(size[0] * scale + 1e-6)), max(1, int(size[1] * scale + 1e-6))


def _to_srgb(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):
        return Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8)).convert("RGB")
    profile = picture.info.get("icc_profile")
    colours = picture if picture.mode in ("RGB", "CMYK") else picture.convert("RGBA").convert("RGB")
    if profile:
        try:
            source, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            colours = ImageCms.profileToProfile(colours, source, srgb, outputMode="RGB") or colours
        except ImageCms.PyCMSError:
            pass  # A profile that does not fit its pixels says nothing about them.
    return colours.convert("RGB")


def read_with_alpha(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """The picture upright in sRGB, and its alpha, which is 255 where the file has none."""
    too_large = f"{path} has more than {MAX_PIXELS // 10**6} megapixels: save a smaller copy."
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            layered.open_flattened(path, MAX_PIXELS) as file,
        ):
            if file.width * file.height > MAX_PIXELS:
                raise WetpaintError(too_large)
            picture = ImageOps.exif_transpose(file)
            image = np.array(_to_srgb(picture))
            if picture.has_transparency_data:
                return image, np.array(picture.convert("RGBA").getchannel("A"))
            return image, np.full(image.shape[:2], 255, np.uint8)
    except FileNotFoundError:
        raise WetpaintError(f"There is no file {path}: check its name.") from None
    except Image.DecompressionBombError:
        raise WetpaintError(too_large) from None
    except WetpaintError:
        raise
    except Exception as error:  # Each format's reader has its own types for a half-written file.
        raise WetpaintError(
            f"Cannot read {path}, which is damaged or not a picture: save it again as PNG or JPEG."
        ) from error


def read_image(path: Path) -> np.ndarray:
    return read_with_alpha(path)[0]


def encode_image(image: np.ndarray, mask: np.ndarray | None = None, suffix: str = ".png") -> bytes:
    pixels = image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2BGR)
    if mask is not None:
        pixels = np.dstack([pixels, mask])
    return cv2.imencode(suffix, pixels)[1].tobytes()


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in WRITABLE:
        raise WetpaintError(f"Cannot write a picture named {path}: end its name with .png.")


def write_image(path: Path, image: np.ndarray, mask: np.ndarray | None = None) -> None:
    check_picture_name(path)
    write_atomically(path, encode_image(image, mask, path.suffix.lower()))


def write_channels(path: Path, image: np.ndarray) -> None:
    """(H, W, n): grey, grey and alpha, RGB, or RGBA."""
    if image.shape[2] == 2 and path.suffix.lower() == ".png":
        Image.fromarray(image).save(data := io.BytesIO(), "PNG")
        write_atomically(path, data.getvalue())
    elif image.shape[2] == 1:
        write_image(path, image[..., 0])
    elif image.shape[2] == 3:
        write_image(path, image)
    else:
        colours = image[..., [0, 1, 2] if image.shape[2] == 4 else [0, 0, 0]]
        write_image(path, np.ascontiguousarray(colours), image[..., -1])


def number_in(path: Path) -> int | None:
    """The last number in a file's name."""
    numbers = re.findall(r"\d+", path.stem)
    return int(numbers[-1]) if numbers else None


def list_images(folder: Path) -> list[Path]:
    """A folder's pictures in the order of their numbers, without hidden files."""
    try:
        files = [p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] != "."]
    except OSError as error:
        raise WetpaintError(
            f"Cannot open the folder {folder} ({error.strerror}): check its name."
        ) from error
    if not files:
        raise WetpaintError(f"The folder {folder} holds no pictures: choose one with PNG or JPEG.")
    return sorted(files, key=lambda p: (number_in(p) or 0, p.name))
