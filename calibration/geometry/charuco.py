"""Measuring a lens from views of a ChArUco board, and telling the user where to hold it."""

import io

import cv2
import numpy as np
from PIL import Image

from ...media.errors import WetpaintError
from ...media.pictures.images import Size, size_of
from .lens import FORMAT, Lens

SQUARES = (10, 7)
# Another dictionary than the sheets', so that neither is taken for the other.
BOARD = cv2.aruco.CharucoBoard(
    SQUARES, 1.0, 0.72, cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50)
)
ZONES = [
    *("top left", "top", "top right"),
    *("left", "middle", "right"),
    *("bottom left", "bottom", "bottom right"),
]
FEWEST_CORNERS, FEWEST_VIEWS, MOST_VIEWS = 12, 10, 40
WORST_ERROR = 1.5


def board_image() -> np.ndarray:
    """An A4 page at 10 pixels a millimetre."""
    return cv2.cvtColor(BOARD.generateImage((2970, 2100), marginSize=140), cv2.COLOR_GRAY2RGB)


def board_pdf() -> bytes:
    file = io.BytesIO()
    Image.fromarray(board_image()).convert("1").save(file, "PDF", resolution=254)
    return file.getvalue()


class Calibration:
    def __init__(self) -> None:
        self._detector = cv2.aruco.CharucoDetector(BOARD)
        self._views: list[tuple[np.ndarray, np.ndarray]] = []
        self._seen = np.zeros(len(ZONES), int)
        self._size: Size = (0, 0)

    @property
    def request(self) -> str:
        """What the user should do next. Empty once there is enough."""
        if not self._views:
            return "Show the printed board to the camera."
        if (self._seen < FEWEST_CORNERS).any():
            zone = ZONES[int(np.argmax(self._seen < FEWEST_CORNERS))]
            return f"Move the board to the {zone} of the camera's picture."
        return "" if len(self._views) >= FEWEST_VIEWS else "Tilt the board another way."

    def add(self, photo: np.ndarray) -> None:
        """Keep this view if it shows the board somewhere new."""
        corners, ids, _, _ = self._detector.detectBoard(cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY))
        if ids is None or len(ids) < FEWEST_CORNERS or BOARD.checkCharucoCornersCollinear(ids):
            return
        self._size, seen = size_of(photo), corners.reshape(-1, 2)
        column, row = (3 * seen / self._size).astype(int).clip(0, 2).T
        counts = np.bincount(3 * row + column, minlength=len(ZONES))
        needed = ((counts > 2) & (self._seen < FEWEST_CORNERS)).any()
        shifts = [np.abs(seen.mean(axis=0) - old.mean(axis=0)).max() for _, old in self._views]
        new = min(shifts, default=np.inf) > 0.04 * self._size[0]
        if new and (needed or len(self._views) < MOST_VIEWS):
            self._views.append(
                (np.array(BOARD.getChessboardCorners())[np.asarray(ids, int).ravel()], seen)
            )
            self._seen += counts

    def solve(self) -> tuple[Lens, float]:
        """The lens, and its root-mean-square error in pixels."""
        if self.request:
            raise WetpaintError(f"There were too few views of the board. {self.request}")
        board, seen = ([view[i].astype(np.float32) for view in self._views] for i in (0, 1))
        error, matrix, distortion, _, _ = cv2.calibrateCamera(
            board, seen, self._size, np.eye(3), np.zeros(5)
        )
        if error > WORST_ERROR:
            raise WetpaintError(
                f"The views disagree by {error:.1f} pixels: stick the board to something flat, "
                "and move it more slowly."
            )
        (fx, _, cx), (_, fy, cy), _ = matrix.tolist()
        return Lens(FORMAT, self._size, (fx, fy), (cx, cy), distortion.ravel().tolist()), error
