"""Cameras' addresses, any part of which may hold a password."""

import re
import secrets
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import msgspec
import platformdirs

from ..files import write_privately

FORMAT = 1
BLANK = "/…"
_HOST = r"(?:[\w.-]+|\[[\w:.%]+\])(?::\d{1,5})?"


class Login(msgspec.Struct):
    format: int
    address: str


def escaped(address: str) -> str:
    """For FFmpeg. People type a password as it is, with any # or / in it."""
    scheme, _, rest = address.partition("://")
    if re.match(r"(?:[\w-]+\.[\w.-]+|localhost|\[.*?\])(:\d+)?[/?]", rest):
        return address  # After what is plainly a host, an @ is part of the path.
    # A query may hold an @ too, and is told by the = before it.
    found = re.match(rf"(.*?)@({_HOST}(?:/[^@]*|[/?][^@]*=.*)?)$", rest, re.S)
    if not found:
        return address
    user, colon, password = found[1].partition(":")
    password = re.sub("%25(?=[0-9A-Fa-f]{2})", "%", quote(password, safe=""))
    return f"{scheme}://{quote(user, safe='%')}{colon}{password}@{found[2]}"


def public(address: str) -> str:
    """The scheme and the host, or less if it is not certain which part is the host."""
    if "://" not in address:
        return address
    scheme, _, rest = address.partition("://")
    login, _, place = rest.rpartition("@")
    host = re.match(rf"({_HOST})(/?$|[/?])", place)
    if not host or re.search("[?=]", login) or re.match(rf"{_HOST}/", login):
        return f"{scheme}:/{BLANK}"
    return f"{scheme}://{place}" if host.end() == len(place) else f"{scheme}://{host[1]}{BLANK}"


def blanked(text: str) -> str:
    """With every address in it made `public`."""
    return re.sub(
        r"\b[a-z][\w+]{1,9}://\S*[^\s.,:')]", lambda found: public(found[0]), text, flags=re.I
    )


def _file(key: str) -> Path:
    return platformdirs.user_config_path("wetpaint") / "logins" / f"{key}.json"


def exposes(name: str) -> bool:
    return public(name) != name and not is_put_away(name)


def put_away(name: str) -> str:
    """A source's name that anyone may read. All of an address is kept for this user alone."""
    if not exposes(name):
        return name
    folder = _file("").parent
    for file in folder.glob("*.json"):
        if fetched(reference := f"{public(name)}#login-{file.stem}") == name:
            return reference
    key = secrets.token_hex(8)  # A hash would let anyone try passwords.
    write_privately(_file(key), msgspec.json.encode(Login(FORMAT, name)))
    return f"{public(name)}#login-{key}"


def is_put_away(name: str) -> re.Match[str] | None:
    return re.search(r"://.*#login-([0-9a-f]{16})$", name)


def fetched(name: str) -> str:
    """The whole address again. On another computer there is none, and the name stays as it is."""
    if found := is_put_away(name):
        with suppress(OSError, ValueError, msgspec.DecodeError):
            login = msgspec.json.decode(_file(found[1]).read_bytes(), type=Login)
            return login.address if login.format <= FORMAT else name
    return name
