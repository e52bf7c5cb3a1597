"""Setting a booth up, with no file to edit."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QGuiApplication, QKeySequence
from PyQt6.QtPrintSupport import QPrinterInfo
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....media.devices.logins import exposes
from ....media.errors import WetpaintError
from ...config import MOST_OFFERED, Config, Display, Visitors
from ...gallery.setting_up import (
    EVERY_ADDRESS,
    PHONE_PORT,
    BoothPlan,
    stored_config,
    write_config,
)
from ...phone.addresses import local_address
from ...studio import Studio
from ...styles.library import kept_styles
from ..gallery.full_screen import as_pressed
from ..theme import button, label
from .cameras import SourceBox

FLOWS = {
    "screen": "On the screen, with a finger or a mouse",
    "booth": "On paper at the booth, one at a time",
    "tables": "On paper at tables, many at a time",
}
STYLES_HEIGHT = 96


def _combo(titles: dict[object, str], chosen: object) -> QComboBox:
    box = QComboBox()
    away = {} if chosen in titles else {chosen: str(chosen)}
    for value, title in (titles | away).items():
        box.addItem(title, value)
    box.setCurrentIndex(box.findData(chosen))
    return box


def _first_config(studio: Studio) -> Config:
    settings = studio.project.settings
    flow = "booth" if settings.paper else "screen"
    return Config(visitors=Visitors(flow), display=Display(mirror=settings.mirror))


class BoothDialog(QDialog):
    def __init__(self, parent: QWidget, studio: Studio) -> None:
        config = stored_config(studio.project.path) or _first_config(studio)
        super().__init__(parent)
        self.setWindowTitle("Start a booth")
        self._studio = studio
        self._config = config
        self.plan: BoothPlan | None = None
        self._form = QFormLayout()
        self._form.setVerticalSpacing(8)
        self._add_the_rig()
        self._add_styles()
        self._add_taking_home()
        self.message = label(role="advice", wrap=True)
        self.try_it = button("Try one visit", lambda: self._start(trial=True), "play")
        self.start = button("Start the booth", lambda: self._start(trial=False))
        self.start.setProperty("next", True)
        row = QHBoxLayout()
        row.addWidget(button("Cancel", self.reject))
        row.addStretch()
        row.addWidget(self.try_it)
        row.addWidget(self.start)
        keys = QKeySequence(as_pressed(config.display.leave_key))
        leave = keys.toString(QKeySequence.SequenceFormat.NativeText)
        column = QVBoxLayout(self)
        column.addLayout(self._form)
        column.addWidget(label(f"The booth fills the screen. To leave it, press {leave}."))
        column.addWidget(self.message)
        column.addLayout(row)
        self.flow.currentIndexChanged.connect(self._show_what_counts)
        self.take_home.toggled.connect(self._show_what_counts)
        self._show_what_counts()

    def _add_the_rig(self) -> None:
        config, settings = self._config, self._studio.project.settings
        self.flow = _combo({**FLOWS}, config.visitors.flow)
        self.scene = SourceBox(settings.source)
        self.paper = SourceBox(settings.paper)
        if edit := self.paper.lineEdit():
            edit.setPlaceholderText("None: visitors hold their sheet up")
        printers = {name: name for name in QPrinterInfo.availablePrinterNames()}
        usual = {"": "The default printer"} if QPrinterInfo.defaultPrinterName() else {}
        titles = usual | printers | {"off": "None: the staff print each sheet"}
        chosen = config.visitors.printer or next(iter(titles))
        self.printer = _combo({**titles}, chosen)
        screens = enumerate(QGuiApplication.screens(), 1)
        names = {number: f"Screen {number}: {each.name()}" for number, each in screens}
        self.display = _combo({**names}, config.display.screen)
        self.mirror = QCheckBox("Show it like a mirror")
        self.mirror.setChecked(config.display.mirror)
        self._form.addRow("Visitors paint", self.flow)
        self._form.addRow("Camera on the visitor", self.scene)
        self._form.addRow("Camera above the paper", self.paper)
        self._form.addRow("Printer", self.printer)
        self._form.addRow("Screen", self.display)
        self._form.addRow("", self.mirror)

    def _add_styles(self) -> None:
        studio, offered = self._studio, self._config.visitors.styles
        own = [each.name for each in studio.styles.all if studio.project.painted_in(each)]
        self.styles = QListWidget()
        self.styles.setFixedHeight(STYLES_HEIGHT)
        for name in dict.fromkeys([*offered, *own, *kept_styles()]):
            checked = Qt.CheckState.Checked if name in offered else Qt.CheckState.Unchecked
            QListWidgetItem(name, self.styles).setCheckState(checked)
        none = label("Paint something here first, and visitors can begin in your style.", "quiet")
        self._form.addRow("Styles to offer", self.styles if self.styles.count() else none)

    def _add_taking_home(self) -> None:
        outputs, visitors = self._config.outputs, self._config.visitors
        self.take_home = QCheckBox("Visitors scan a code, and get their film on their phone")
        self.take_home.setChecked(bool(outputs.phone_port))
        self.wifi = QLineEdit(outputs.wifi_name)
        self.wifi.setPlaceholderText("The one that this computer is on. It gets a code too.")
        self.password = QLineEdit(outputs.wifi_password)
        self.hours = QDoubleSpinBox()
        self.hours.setRange(0, max(24 * 365, visitors.keep_hours))
        self.hours.setDecimals(1)
        self.hours.setSuffix(" hours")
        self.hours.setValue(visitors.keep_hours)
        self._form.addRow("Taking it home", self.take_home)
        self._form.addRow("Wi-Fi's name", self.wifi)
        self._form.addRow("Wi-Fi's password", self.password)
        self._form.addRow("Keep each visit for", self.hours)

    def _show_what_counts(self) -> None:
        for row in (self.paper, self.printer):
            self._form.setRowVisible(row, self.flow.currentData() != "screen")
        for row in (self.wifi, self.password):
            self._form.setRowVisible(row, self.take_home.isChecked())
        self._form.setRowVisible(self.display, self.display.count() > 1)

    def _offered(self) -> list[str]:
        items = filter(None, map(self.styles.item, range(self.styles.count())))
        names = [each.text() for each in items if each.checkState() == Qt.CheckState.Checked]
        if len(names) > MOST_OFFERED:
            raise WetpaintError(f"A booth has room for {MOST_OFFERED} styles: tick fewer.")
        return names

    def _outputs(self) -> dict[str, object]:
        outputs = self._config.outputs
        if not self.take_home.isChecked():
            return {"phone_port": 0}
        if self.hours.value() == 0:
            raise WetpaintError("Visitors need time to fetch their film: keep it an hour or more.")
        if not outputs.public_url:
            local_address()  # It raises if there is no network.
        return {
            "phone_port": outputs.phone_port or PHONE_PORT,
            "listen": outputs.listen if outputs.public_url else EVERY_ADDRESS,
            "wifi_name": self.wifi.text().strip(),
            "wifi_password": self.password.text(),
        }

    def _tables(self) -> dict[str, dict[str, object]]:
        flow = self.flow.currentData()
        sources = {"source": self.scene.choice, "paper": self.paper.choice * (flow != "screen")}
        if not sources["source"]:
            raise WetpaintError("The booth has no camera: choose one.")
        visitors = {"flow": flow, "styles": self._offered()}
        visitors |= {} if flow == "screen" else {"printer": self.printer.currentData()}
        tables = {
            # A camera's login stays out of the file. The project remembers that camera.
            "studio": {key: "" if exposes(name) else name for key, name in sources.items()},
            "display": {"screen": self.display.currentData(), "mirror": self.mirror.isChecked()},
            "visitors": visitors | {"keep_hours": self.hours.value()},
            "outputs": self._outputs(),
        }
        settings = self._studio.project.settings
        if tuple(sources.values()) != (settings.source, settings.paper):
            self._studio.sources.choose_both(*sources.values())
        return tables

    def _start(self, trial: bool) -> None:
        try:
            self.plan = BoothPlan(write_config(self._studio.project.path, self._tables()), trial)
            self.accept()
        except WetpaintError as error:
            self.message.setText(str(error))
