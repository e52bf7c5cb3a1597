"""Kinds of picture that are not read, and how to get one that is."""

from pathlib import Path

from ..errors import WetpaintError

RAW = "a raw photo: develop it in your photo program, and give a JPEG"
_RAW_SUFFIXES = """
    3fr ari arw cr2 cr3 crw dcr dng erf fff gpr iiq k25 kdc mef mos mrw nef nrw orf pef raf raw rw2
    rwl sr2 srf srw x3f
"""
_EXPORTS = {
    "clip lip": "a Clip Studio file: there, choose File, Export (Single Layer), and PNG",
    "xcf": "a GIMP file (XCF): in GIMP, choose File, Export As, and PNG",
    "sai sai2": "a PaintTool SAI file: there, choose File, Export, and PNG",
    "mdp": "a MediBang or FireAlpaca file: there, choose File, Export, and PNG",
    "afphoto afdesign af": "an Affinity file: there, choose File, Export, and PNG",
    "rif riff": "a Corel Painter file: there, choose File, Save As, and PNG",
    "pdn": "a Paint.NET file: there, choose File, Save As, and PNG",
    "ase aseprite": "an Aseprite file: there, choose File, Export, and PNG",
    "reb": "a Rebelle file: there, choose File, Save As, and PNG",
    "ptg": "an ArtRage file: there, choose File, Export Image File, and PNG",
    "ipv": "an ibisPaint file: there, choose Share, and PNG",
    "pxd pxm": "a Pixelmator file: there, choose File, Export, and PNG",
    "tvpp": "a TVPaint file: there, choose File, Export to, and PNG",
    "svg svgz ai eps cdr": "a vector drawing: export it as PNG, at your frame's size or larger",
    "jxl": "a JPEG XL picture: export it as PNG or JPEG",
    "hdr cin": "a film or light-probe format: export it as EXR or PNG",
    _RAW_SUFFIXES: RAW,
}
UNREAD = {f".{suffix}": what for suffixes, what in _EXPORTS.items() for suffix in suffixes.split()}
SIGNATURES = {
    (0, b"gimp xcf"): ".xcf",
    (0, b"CSFCHUNK"): ".clip",
    (0, b"SAI-CANVAS"): ".sai2",
    (0, b"mdipack"): ".mdp",
    (0, b"\x00\xffKA"): ".af",
    (0, b"PDN3"): ".pdn",
    (0, b"\xff\x0a"): ".jxl",
    (4, b"JXL "): ".jxl",
    (0, b"#?RADIANCE"): ".hdr",
    (0, b"<svg"): ".svg",
    (0, b"%!PS"): ".eps",
    (0, b"FUJIFILMCCD"): ".raf",
    (0, b"IIRO"): ".orf",
    (0, b"IIU\x00"): ".rw2",
    (4, b"ftypcrx "): ".cr3",
    (8, b"CR\x02"): ".cr2",
}
"""By where they lie in a file, since a name may be wrong."""


def refuse_unread(path: Path, signature: bytes) -> None:
    found = (kind for (at, start), kind in SIGNATURES.items() if signature.startswith(start, at))
    misnamed = signature.startswith((b"\x89PNG", b"\xff\xd8\xff"))
    if what := UNREAD.get(next(found, "" if misnamed else path.suffix.lower())):
        raise WetpaintError(f"{path} is {what}.")
