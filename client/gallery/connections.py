"""Setting a studio up as a configuration says."""

from collections.abc import Callable
from contextlib import ExitStack, closing, suppress

from ...media.errors import WetpaintError
from ...scheduling.priority import PROMPT
from ..config import Config
from ..guests import Guests
from ..notices import Advice
from ..phone.addresses import reaches_phones
from ..studio import Studio
from ..threads import Stage
from .flow import Gallery
from .osc import OscInput
from .outputs import OUTPUTS

NO_CODES = Advice(
    "No phone can reach this computer, so visitors get no code to scan: "
    'join a network, and set listen = "0.0.0.0".'
)


def connect_outputs(
    studio: Studio, config: Config, buttons: dict[str, Callable[[], object]], stack: ExitStack
) -> None:
    """Start what the configuration asks for. It all ends with `stack`."""
    outputs, recorder, guests = config.outputs, studio.recorder, Guests(config.outputs.allow)
    for setting, start in OUTPUTS.items():
        if getattr(outputs, setting):
            output = stack.enter_context(closing(start(studio, outputs)))
            studio.watched += [output] * (output is not studio.webcam)
    if outputs.phone_port:
        page = studio.phone.open(outputs.listen, outputs.phone_port, outputs.public_url)
        print(f"The painter's phone page is at {page.address}", flush=True)
    if outputs.osc_port:
        own = {
            "record": recorder.toggle,
            "still": recorder.still,
            "next_style": lambda: studio.styles.step(1),
            "previous_style": lambda: studio.styles.step(-1),
        }
        buttons = own | buttons
        osc = OscInput(studio, buttons, outputs.listen, outputs.osc_port, guests)
        studio.watched.append(stack.enter_context(closing(osc)).stage)


def _open_pages(gallery: Gallery) -> None:
    from .health_page import HealthPage
    from .technician_page import TechnicianPage
    from .visit_page import VisitPage, unknown_page

    visits, config = gallery.visits, gallery.config
    if not (server := gallery.studio.phone.server):
        return

    def page_of(token: str) -> VisitPage | None:
        return VisitPage(visit, visits, config) if (visit := visits.by_token(token)) else None

    server.finders.append(page_of)
    server.missing, visits.address_of = lambda: unknown_page(config), server.address
    if not reaches_phones(server.address("")):
        gallery.health.report(NO_CODES)
    print(f"The booth's health is at {HealthPage(gallery, server).address}", flush=True)
    print(f"The technician's page is at {TechnicianPage(gallery, server).address}", flush=True)
    with suppress(WetpaintError, OSError):  # The computer's address may have changed overnight.
        for visit in visits.all():
            visit.write_link(visits.link(visit))


def run_gallery(gallery: Gallery, stack: ExitStack) -> None:
    """Start everything of an installation but its window. It all ends with `stack`."""
    buttons: dict[str, Callable[[], object]] = {
        "press": gallery.press,
        "reset": gallery.reset,
        "retake": gallery.retake,
        "new_photo": gallery.new_photo,
        "keep_painting": gallery.keep_painting,
        "agree": gallery.agree,
        "next_style": gallery.choose_style,
        "language": gallery.next_language,
    }
    stack.callback(gallery.close)
    connect_outputs(gallery.studio, gallery.config, buttons, stack)
    _open_pages(gallery)
    flow = Stage("visitors' flow", gallery.tick, pause=0.05, niceness=PROMPT)
    health = gallery.health
    checks = {
        "list of problems": health.note_problems,
        "printer's watch": lambda: health.check_printer(gallery.sheets),
        "microphone's watch": health.check_microphone,
        "housekeeping": health.tidy,
    }
    for stage in (flow, *(Stage(name, check, pause=0.5) for name, check in checks.items())):
        gallery.studio.watched.append(stage)
        stack.callback(stage.stop)
