"""Still pictures. An image is RGB uint8 (H, W, 3); a mask is uint8 (H, W), 255 where it holds."""

import io
import os
import warnings
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from ..errors import WetpaintError, unreadable
from ..files import checked_path, write_atomically
from .colour import srgb_converter
from .deep import with_all_its_depth
from .opening import LAYERED, open_flattened, why_unreadable
from .unread import UNREAD

MAX_PIXELS = Image.MAX_IMAGE_PIXELS = 400_000_000
STRIP_PIXELS = 4_000_000
WRITABLE = {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp"}
_OTHERS = "heic heif hif avif jfif jpe jp2 j2k tga exr dpx gif apng pbm pgm ppm pnm pcx qoi sgi dds"
SUFFIXES = {*WRITABLE, *LAYERED, *UNREAD, *(f".{suffix}" for suffix in _OTHERS.split())}
"""With those that are not read, so that they are named and not passed over."""
PALE_ART = 215
"""Levels. Marks on transparency that are nearly all lighter than this go on black."""

Size = tuple[int, int]
"""Width and height in pixels."""


def size_of(image: np.ndarray) -> Size:
    return image.shape[1], image.shape[0]


def checked_image(image: object, name: str, channels: tuple[int, ...] = (3,)) -> np.ndarray:
    """One that a script gave. With 1 among the `channels`, it may be (H, W)."""
    if not isinstance(image, np.ndarray):
        raise WetpaintError(f"{name} is a {type(image).__name__}: give RGB uint8 (H, W, 3).")
    depth = {2: 1, 3: image.shape[-1]}.get(image.ndim) if image.ndim else None
    if image.dtype != np.uint8 or depth not in channels or not image.size:
        raise WetpaintError(f"{name} is {image.dtype} {image.shape}: give RGB uint8 (H, W, 3).")
    return np.ascontiguousarray(image)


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


def stacked(*images: np.ndarray) -> np.ndarray:
    """`np.dstack` for images of one type, several times as fast."""
    depth = sum(image[0, 0].size for image in images)
    result = np.empty((*images[0].shape[:2], depth), images[0].dtype)
    cv2.mixChannels(images, [result], [n // 2 for n in range(2 * depth)])
    return result


def within(size: Size, pixels: int) -> Size:
    """The largest size of the same shape that is no larger than `size` or `pixels`."""
    scale = min(1.0, (pixels / (size[0] * size[1])) ** 0.5)
    return max(1, int(size[0] * scale + 1e-6)), max(1, int(size[1] * scale + 1e-6))


@contextmanager
def _opened(path: Path, most: int) -> Generator[Image.Image]:
    too_large = f"{path} is past the limit of {most // 10**6} megapixels: save a smaller copy."
    try:
        with warnings.catch_warnings(action="ignore"), open_flattened(path, most) as file:
            if file.width * file.height > most:
                raise WetpaintError(too_large)
            yield file
    except (FileNotFoundError, IsADirectoryError):
        raise WetpaintError(f"There is no file {path}: check its name.") from None
    except PermissionError:
        raise WetpaintError(f"Cannot open {path}: check that you may read it.") from None
    except Image.DecompressionBombError:
        raise WetpaintError(too_large) from None
    except (WetpaintError, MemoryError):
        raise
    except Exception as error:  # Each format's reader has its own types for a half-written file.
        blame = f"Cannot read {path}, which {why_unreadable(path)}: save it again as PNG or JPEG."
        raise unreadable(path, error, blame) from error


def read_with_alpha(path: str | Path) -> tuple[np.ndarray, np.ndarray]:
    """The picture upright in sRGB, and its alpha, which is 255 where the file has none."""
    with _opened(path := checked_path(path), MAX_PIXELS) as opened:
        file = with_all_its_depth(path, opened)
        ImageOps.exif_transpose(file, in_place=True)
        (width, height), convert = file.size, srgb_converter(file)
        image, alpha = np.empty((height, width, 3), np.uint8), np.full((height, width), 255, "u1")
        # In strips, so that a large scan is not held several times over.
        for top in range(0, height, rows := max(1, STRIP_PIXELS // width)):
            strip = file if rows >= height else file.crop((0, top, width, min(top + rows, height)))
            image[top : top + rows] = convert(strip)
            if file.has_transparency_data:
                alpha[top : top + rows] = np.asarray(strip.convert("RGBA").getchannel("A"))
        return image, alpha


def ground_for(image: np.ndarray, alpha: np.ndarray) -> int:
    """The level of grey on which a picture with transparency can be seen."""
    marks = image[::3, ::3][alpha[::3, ::3] > 127]
    return 0 if len(marks) and (marks.min(axis=1) > PALE_ART).mean() > 0.9 else 255


def flattened(image: np.ndarray, alpha: np.ndarray, ground: int | None = None) -> np.ndarray:
    if alpha.min() == 255:
        return image
    ground, share = ground_for(image, alpha) if ground is None else ground, alpha / np.float32(255)
    return cv2.blendLinear(image, np.full_like(image, ground), share, 1 - share)


def read_image(path: str | Path) -> np.ndarray:
    """What is transparent is white, or black behind marks that are themselves white."""
    return flattened(*read_with_alpha(path))


def read_samples(path: Path) -> tuple[np.ndarray, bool] | None:
    """A one-channel picture's own upright numbers, and whether they index a palette."""
    with _opened(path, MAX_PIXELS) as file:
        if "samples" in file.info:
            return file.info["samples"] if file.getexif().get(0x0112) == 1 else None
        if file.mode in ("P", "L") or file.mode.startswith("I"):
            return np.asarray(ImageOps.exif_transpose(file)), file.mode == "P"
    return None


def checked_size(path: Path, most: int = MAX_PIXELS) -> Size:
    """A picture's upright size. It is decoded only if its file does not plainly end well."""
    with _opened(path, most) as file, path.open("rb") as raw:
        raw.seek(max(0, raw.seek(0, os.SEEK_END) - 8))
        if not raw.read().endswith((b"IEND\xaeB`\x82", b"\xff\xd9")):
            return ImageOps.exif_transpose(file).size
        # The PNG reader's own method would decode the picture to look for tags behind it.
        turned = Image.Image.getexif(file).get(0x0112) in (5, 6, 7, 8)
        return (file.height, file.width) if turned else file.size


def encode_image(image: np.ndarray, mask: np.ndarray | None = None, suffix: str = ".png") -> bytes:
    pixels = image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2BGR)
    if mask is not None:
        pixels = stacked(pixels, mask)
    return cv2.imencode(suffix, pixels)[1].tobytes()


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in WRITABLE:
        raise WetpaintError(f"Cannot write a picture named {path}: end its name with .png.")


def write_image(path: str | Path, image: np.ndarray, mask: np.ndarray | None = None) -> None:
    check_picture_name(path := checked_path(path))
    image = checked_image(image, "The picture", (1, 3, 4))
    image = image[..., 0] if image.shape[2:] == (1,) else image
    if image.shape[2:] == (4,) and mask is None:
        mask = image[..., 3].copy()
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
    elif image.shape[2] == 4:
        write_image(path, cv2.cvtColor(image, cv2.COLOR_RGBA2RGB), cv2.extractChannel(image, 3))
    else:
        write_image(path, np.ascontiguousarray(image[..., [0, 0, 0]]), image[..., 1])
