"""What the screen says to a visitor at this moment, in their language."""

import math
from dataclasses import dataclass

from ...calibration.sources.held import CLOSER, DONE, HOLD_STILL, WHOLE
from ..config import Config, texts_in
from ..phone.addresses import wifi_text
from ..texts import Texts
from .archive import OPEN_HOURS
from .flow import FREE, WITH_A_PHOTO, Gallery
from .states import State, seconds_in

ADVICE = {HOLD_STILL: "hold_still", CLOSER: "closer", WHOLE: "whole_sheet", DONE: "got_it"}
COUNTING = (State.COUNTDOWN, State.READY)
PRESS_SIGNS = {State.ATTRACT: "begin", State.POSE: "retake", State.REVIEW: "done"}
BEFORE_A_TAKE = (State.POSE, State.PRINT, State.PAINT, State.READY, State.RECORD, State.REVIEW)
TIMED = (State.POSE, State.PRINT, State.PAINT, State.RECORD, State.REVIEW)


@dataclass(frozen=True)
class Prompt:
    picture: str = ""
    """The name of the pictogram beside the text."""
    text: str = ""
    small_print: str = ""
    sign: str = ""
    numeral: str = ""
    time_left: float | None = None
    """From 1 to 0."""
    outline: bool = False
    """Whether the picture is framed as in a viewfinder."""
    codes: tuple[tuple[str, str], ...] = ()
    """Each QR code's content, and its caption."""
    buttons: tuple[tuple[str, str], ...] = ()
    """Each one's wish, and its title."""
    press_sign: str = ""
    """The name of the symbol on the main one."""
    consent: str = ""
    agreed: bool = False
    language: str = ""
    """The name of the next language, if there is one."""


def kept_text(config: Config, texts: Texts) -> str:
    hours = config.visitors.keep_hours or OPEN_HOURS * (config.visitors.flow == "tables")
    return (
        texts.kept.replace("{hours}", f"{hours:.3g}" if hours < 10 else f"{hours:.0f}")
        if hours
        else texts.not_kept
    )


def _for_screen(gallery: Gallery, name: str) -> str:
    """A gallery that has its own words for a state, but none for its touch screen, keeps them."""
    ours, usual, screen = texts_in(gallery.config, gallery.language), Texts(), f"{name}_screen"
    own = getattr(ours, name) != getattr(usual, name)
    return name if own and getattr(ours, screen) == getattr(usual, screen) else screen


def _topic(gallery: Gallery) -> tuple[str, str]:
    """The pictogram's name, and the text's."""
    state, studio = gallery.state, gallery.studio
    tables, advice = gallery.config.visitors.flow == "tables", studio.held_up.sighting.advice
    visit, settings, sheets = gallery.visits.present, gallery.config.visitors, gallery.sheets
    if gallery.camera_out and state not in (State.REVIEW, State.RESET, State.PRINT):
        return "trouble", "camera_out"
    if gallery.troubled:
        return "trouble", "trouble"
    if gallery.leaving and state in WITH_A_PHOTO:
        return "pose", "new_photo_sure"
    if state == State.READY:
        return "move", state
    if settings.flow == "screen" and state in (State.ATTRACT, State.POSE, State.REVIEW):
        return "paint" if state == State.ATTRACT else state, _for_screen(gallery, state)
    if state == State.PRINT and studio.posing.filming:
        return "move", "loop"
    if settings.flow == "screen" and state in (State.PRINT, State.PAINT):
        return "paint", "paint_first" if gallery.asking else "paint_screen"
    if state == State.POSE and gallery.health.printer:
        return "trouble", "printer_trouble"
    if visit and state in (State.PRINT, State.PAINT) and not gallery.painted:
        if sheets.failed is visit or (gallery.health.printer and sheets.waiting_s(visit)):
            return "trouble", "printer_trouble" if state == State.PRINT else "no_sheet"
        if settings.printer == "off" and state == State.PRINT:
            return "print", "print_by_hand"
    if state in FREE and gallery.tickets.expired:
        return "sheet", "expired"
    if state in (State.ATTRACT, State.PAINT) and advice in ADVICE:
        return "sheet", ADVICE[advice]
    if gallery.asking:
        return "sheet", "show_sheet"
    if tables and state in (State.ATTRACT, State.PRINT, State.PAINT):
        return "attract" if state == State.PAINT else state, f"{state}_tables"
    return "move" if state == State.RECORD else state, state


def _codes(gallery: Gallery, texts: Texts) -> tuple[tuple[str, str], ...]:
    visit, outputs = gallery.visits.present, gallery.config.outputs
    if not (visit and (link := gallery.visits.link_to_scan(visit))):
        return ()
    wifi = [(wifi_text(outputs.wifi_name, outputs.wifi_password), texts.wifi)]
    return (*wifi[: bool(outputs.wifi_name)], (link, texts.take_home))


def _buttons(gallery: Gallery, texts: Texts) -> tuple[tuple[str, str], ...]:
    state, screen = gallery.state, gallery.config.visitors.flow == "screen"
    retakes = not (gallery.camera_out or gallery.studio.posing.filming)
    if state == State.REVIEW:
        again = [("retake", texts.film_again), ("new photo", texts.new_photo)] * retakes
        return ("keep painting", texts.keep_painting), *again, ("press", texts.done)
    if not retakes:
        return ()
    if state in (State.ATTRACT, State.POSE):
        return (("press", texts.begin if state == State.ATTRACT else texts.take_photo),)
    if state not in (State.PRINT, State.PAINT):
        return ()
    if not gallery.painted:
        return (("retake", texts.new_photo),)
    return ("new photo", texts.new_photo), *[("press", texts.step_in)] * screen


def _small_print(gallery: Gallery, texts: Texts) -> str:
    """Sound is spoken of wherever a visitor may begin a take, since a countdown may be short."""
    kept = gallery.state in (State.POSE, State.REVIEW)
    heard = gallery.studio.recorder.has_sound and gallery.state in BEFORE_A_TAKE
    return ". ".join([kept_text(gallery.config, texts)] * kept + [texts.sound] * heard)


def prompt_for(gallery: Gallery) -> Prompt:
    config, state, visit = gallery.config, gallery.state, gallery.visits.present
    texts, (picture, name) = texts_in(config, gallery.language), _topic(gallery)
    left, reviewing = min(max(gallery.seconds_left, 0), 10**6), state == State.REVIEW
    # The countdown's number stands large beside its words.
    seconds = "" if state in COUNTING else str(math.ceil(left))
    return Prompt(
        picture,
        getattr(texts, name).replace("{seconds}", seconds).strip(),
        small_print=_small_print(gallery, texts),
        sign=texts.recording if gallery.studio.recorder.recording else "",
        numeral=str(math.ceil(left)) if state in COUNTING else "",
        time_left=round(left / (seconds_in(state, config) or 1), 3) if state in TIMED else None,
        outline=state in (State.POSE, State.COUNTDOWN),
        codes=_codes(gallery, texts) if reviewing else (),
        buttons=_buttons(gallery, texts),
        press_sign=PRESS_SIGNS.get(state, "step in"),
        consent=texts.wall if reviewing and config.visitors.wall else "",
        agreed=bool(visit and visit.on_wall),
        language=texts_in(config, gallery.other_language).name if config.languages else "",
    )
