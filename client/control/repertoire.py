"""What the engines are given of each of a project's styles."""

from dataclasses import replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...stylizers.style import Staged, Style
from ..pipeline.engine_host import EngineHost
from ..store.project import Project
from ..store.styles import StoredStyle

if TYPE_CHECKING:
    from ...analysis.styles import StyleAnalysis


class Repertoire:
    """A style's analysis outlasts a switch, so that switching back takes no time."""

    def __init__(self, project: Project, engine_host: EngineHost) -> None:
        self._project = project
        self._host = engine_host
        self._analyses = WeakKeyDictionary[StoredStyle, "StyleAnalysis"]()

    def _analysis(self, stored: StoredStyle) -> "StyleAnalysis":
        from ...analysis.styles import StyleAnalysis  # The face engine does without it.

        known = self._analyses.get(stored)
        return known or self._analyses.setdefault(stored, StyleAnalysis(self._host.scheduler))

    def paints(self, stored: StoredStyle | None, staged: bool = True) -> Style:
        """With no `stored` style, it is the keyframe in focus."""
        project = self._project
        painted = project.painted_in(stored)
        pinned = project.pinned_in(stored)
        learnt = self._host.networks.of(stored.weights if stored else project.weights)
        style = Style(
            pinned | painted if staged else painted,
            learnt.network if painted else None,
            learnt.revision if painted else 0,
            pinned=pinned,
            newest=lambda: project.painted_in(stored),
        )
        if not stored:
            return style
        return replace(
            style,
            origin="file" if stored.travelled else "project",
            pins_travel=stored.record.pins,
            analysis=self._analysis(stored) if staged else None,
        )

    def present(self) -> Style:
        project = self._project
        stored = project.style if project.focus is None else None
        return self.paints(stored, isinstance(self._host.engine, Staged))
