"""A visitor's way through the installation, as named states."""

from enum import StrEnum

from ..config import Config


class State(StrEnum):
    ATTRACT = "attract"
    POSE = "pose"
    COUNTDOWN = "countdown"
    PRINT = "print"
    PAINT = "paint"
    READY = "ready"
    """The countdown before the take."""
    RECORD = "record"
    REVIEW = "review"
    RESET = "reset"
    CLOSED = "closed"


def ways(config: Config) -> tuple[dict[State, State], dict[State, State]]:
    """Where the button leads from each state, and where time running out does."""
    tables = config.visitors.flow == "tables"
    printed = State.ATTRACT if tables else State.PAINT
    either = {State.PRINT: printed, State.RECORD: State.REVIEW, State.REVIEW: State.RESET}
    on_press = {State.ATTRACT: State.POSE, State.POSE: State.COUNTDOWN, State.PAINT: State.READY}
    on_timeout = {
        State.POSE: State.ATTRACT,
        State.COUNTDOWN: State.PRINT,
        State.PAINT: State.RESET,
        State.READY: State.RECORD,
        State.RESET: State.ATTRACT,
    }
    return either | on_press, either | on_timeout


def seconds_in(state: State, config: Config) -> float:
    visitors = config.visitors
    if state == State.PAINT and visitors.flow == "tables":
        return visitors.return_s
    if state == State.PRINT and visitors.flow == "screen":
        return 0  # It lasts only while the loop is filmed.
    if state == State.READY:
        return visitors.countdown_s
    return getattr(visitors, f"{state}_s", float("inf"))
