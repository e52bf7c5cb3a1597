"""How finely pieces are laid: within a live frame's time, or with a film's."""

from typing import NamedTuple

from ...synthesis.pieces.fitting import Rules


class Fineness(NamedTuple):
    spacing: int
    """The guides' pixels between nodes. A piece can turn with a line no more sharply than this."""
    passes: int
    """Over the nodes that are sought, each way in turn."""
    indexed: int
    """The places of a painting among which a search begins."""
    turning: float
    """Squared levels, for any turn. An upright copy is exact, and quicker to find."""
    rules: Rules
    """At the middle of Stroke size."""
    steadied: bool = False
    """Whether even a painting's guide is. Fine pieces follow its least shimmer as a camera pans."""

    def rules_for(self, stroke_size: float) -> Rules:
        times = LARGEST_STROKES ** (2 * stroke_size - 1)
        rules = self.rules
        return rules._replace(
            joining=rules.joining * times, length=rules.length * times, width=rules.width * times,
            overrun=rules.overrun * times,
        )  # fmt: skip


LARGEST_STROKES = 2.5
"""At either end of Stroke size, pieces cling and stamps reach so many times more or less."""
RULES = Rules(
    unseen=40.0, hidden=2.0, joining=0.35, staying=0.8, worsened=1.3, length=8.0, width=4.0,
    overrun=1.5, frayed=0.3,
)  # fmt: skip
LIVE = Fineness(spacing=6, passes=2, indexed=1200, turning=70.0, rules=RULES)
FILM = Fineness(
    spacing=3,
    passes=4,
    indexed=4000,
    turning=20.0,
    rules=RULES._replace(hidden=1.0, length=16.0, width=6.0, overrun=1.0),
    steadied=True,
)
"""Its stamps are as long as the live ones, or hatching would turn to fur."""
