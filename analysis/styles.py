"""All that has been worked out from one style. Any one engine at a time may use it."""

from ..scheduling.scheduler import Scheduler
from ..tracking.models import TrackingModels
from ..tracking.options import DEFAULTS, TrackingOptions
from ..tracking.recognising import MODELS
from ..unet.registration import Reframing
from .analyst import Analyst
from .grounds import Papers
from .refitting import Refitting


class StyleAnalysis:
    def __init__(
        self, scheduler: Scheduler, models: TrackingModels = MODELS,
        options: TrackingOptions = DEFAULTS, finds_things: bool = True,
    ) -> None:  # fmt: skip
        self.refitting = Refitting()
        self.reframing = Reframing()
        self.analyst = Analyst(scheduler, models, options, finds_things)
        self.papers = Papers(scheduler)
