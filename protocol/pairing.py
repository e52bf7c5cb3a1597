"""The CURVE keys by which a trainer and its booths know each other."""

import hashlib
import os
from pathlib import Path

import msgspec
import platformdirs
import zmq

from ..media.errors import WetpaintError
from ..media.files import cannot_write

FORMAT = 1


class Pairing(msgspec.Struct, frozen=True):
    """Keys are Z85 text. A trainer's own file has no address, and names itself as the trainer."""

    format: int
    address: str
    trainer: str
    public: str
    secret: str


def _folder() -> Path:
    return platformdirs.user_config_path("wetpaint") / "keys"


def _file(kind: str, name: str) -> Path:
    return _folder() / f"{kind}-{hashlib.sha256(name.encode()).hexdigest()[:16]}.json"


def _write(path: Path, pairing: Pairing) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(msgspec.json.encode(pairing))
    except OSError as error:
        raise cannot_write(path, error) from error


def _read(path: Path) -> Pairing:
    try:
        pairing = msgspec.json.decode(path.read_bytes(), type=Pairing)
        if pairing.format == FORMAT and len(pairing.trainer) == len(pairing.public) == 40:
            return pairing
    except (OSError, ValueError, msgspec.DecodeError):
        pass
    raise WetpaintError(
        f"{path} is no pairing that this Wetpaint can read: invite the booth again."
    )


def trainer_keys() -> Pairing:
    if not (path := _folder() / "trainer.json").exists():
        public, secret = (key.decode() for key in zmq.curve_keypair())
        _write(path, Pairing(FORMAT, "", public, public, secret))
    return _read(path)


def invite(name: str, address: str, ticket: Path) -> None:
    """On the trainer: allow a new key under `name`, and write all that the booth needs."""
    public, secret = (key.decode() for key in zmq.curve_keypair())
    _write(ticket, pairing := Pairing(FORMAT, address, trainer_keys().public, public, secret))
    _write(_file("booth", name), msgspec.structs.replace(pairing, secret=""))


def revoke(name: str) -> None:
    if not _file("booth", name).exists():
        raise WetpaintError(f'No booth was invited as "{name}": check the name.')
    _file("booth", name).unlink()


def allowed_keys() -> set[str]:
    keys = set()
    for path in _folder().glob("booth-*.json"):
        try:
            keys.add(_read(path).public)
        except WetpaintError:
            continue  # A damaged entry allows nobody, and locks nobody else out.
    return keys


def join(ticket: Path) -> str:
    """On a booth: keep an invitation. Returns the trainer's address."""
    pairing = _read(ticket)
    _write(_file("trainer", pairing.address), pairing)
    return pairing.address


def pairing_for(address: str) -> Pairing | None:
    return _read(path) if (path := _file("trainer", address)).exists() else None
