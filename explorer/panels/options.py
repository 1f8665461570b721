"""The options panel, generated from the problem's table of options."""

import html
from itertools import groupby
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from explorer.documents import sources
from explorer.look.labels import plain_tooltip
from explorer.model.change import totals_table
from explorer.model.runs import Runs
from explorer.model.session import Session
from explorer.text.wording import sentence, setting
from solver.options import Option, OptionTable, Value

IN_TOOLBAR = ("decomposition", "root")
_LONGEST_VALUE = 24  # characters


def label_of(option: Option) -> str:
    return option.name.replace("-", " ").capitalize()


def why_not(session: Session, option: Option, value: Value) -> str:
    """Say why the option cannot take this value beside the others, if it cannot."""
    if why_idle := session.adviser.why_idle(option, session.options):
        return why_idle
    conflicts = session.problem.table.conflicts({**session.options, option.name: value})
    return " ".join(map(sentence, conflicts.values()))


class OptionBox(QComboBox):
    """It lists one option's values. The list of decompositions also has the user's own."""

    def __init__(self, session: Session, option: Option) -> None:
        super().__init__()
        self._session = session
        self._option = option
        self._values: list[Value] = []
        self.setToolTip(plain_tooltip(option.about))
        self.setAccessibleName(label_of(option))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._choose)
        session.options_changed.connect(self._show)
        self._show()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self.setMinimumWidth(self.sizeHint().width())  # Qt keeps its old minimum

    def _show(self) -> None:
        session = self._session
        name = self._option.name
        if name not in session.options:  # it is another problem's, and out of sight
            return
        owns = session.own_decompositions if name == "decomposition" else ()
        faults = {own.value: own.fault for own in owns}
        current = session.options[name]
        self._values = list(dict.fromkeys([*self._option.values, *faults, current]))
        self.clear()
        model: Any = self.model()
        for index, value in enumerate(self._values):
            text = self._text_of(value)
            self.addItem(_shortened(text))
            item = model.item(index)
            if fault := faults.get(value):
                reason = f"It does not fit the graph as it is now: {fault}."
            else:
                reason = why_not(session, self._option, value)
            item.setEnabled(not reason)
            if reason or value in faults:
                item.setToolTip(plain_tooltip(reason or f"Your own decomposition: {text}"))
        self.setCurrentIndex(self._values.index(current))

    def _text_of(self, value: Value) -> str:
        is_decomposition = self._option.name == "decomposition"
        return self._session.name_of_decomposition(value) if is_decomposition else str(value)

    def _choose(self, index: int) -> None:
        name = self._option.name
        value = self._values[index]
        self._session.change({name: value}, setting(name, self._text_of(value)))


def _shortened(text: str) -> str:
    """Cut out the middle of a long name, which would push the toolbar out of the window."""
    half = _LONGEST_VALUE // 2
    return text if len(text) <= _LONGEST_VALUE else f"{text[:half]}…{text[-half:]}"


class OptionSwitch(QCheckBox):
    def __init__(self, session: Session, option: Option) -> None:
        super().__init__(label_of(option))
        self._session = session
        self._option = option
        self.clicked.connect(self._choose)
        session.options_changed.connect(self._show)
        self._show()

    def sizeHint(self) -> QSize:
        """Switches stand closer than usual, so that all the options fit on a small screen."""
        return QSize(super().sizeHint().width(), self.fontMetrics().height() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _show(self) -> None:
        if self._option.name not in self._session.options:  # the form is about to be replaced
            return
        self.setChecked(bool(self._session.options[self._option.name]))
        reason = why_not(self._session, self._option, not self.isChecked())
        self.setEnabled(not reason)
        self.setToolTip(plain_tooltip(reason or self._option.about))

    def _choose(self, on: bool) -> None:
        name = self._option.name
        self._session.change({name: on}, setting(name, on))


class OptionsPanel(QWidget):
    def __init__(self, session: Session, runs: Runs) -> None:
        super().__init__()
        self._session = session
        self._runs = runs
        self._table: OptionTable | None = None  # the one that the form was built from
        self.controls: dict[str, QWidget] = {}
        self.presets = QComboBox(placeholderText="custom")
        self.presets.setAccessibleName("Preset")
        self.presets.setToolTip("Sets all the options at once")
        self.presets.textActivated.connect(session.choose_preset)
        self.change = QLabel(wordWrap=True)
        self.change.hide()
        self.change.setContentsMargins(8, 2, 8, 4)
        self.change.setToolTip("The last finished run against this one")
        self.about = QTextBrowser()
        self.about.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.about.setFrameShape(QFrame.Shape.NoFrame)
        self.about.setAccessibleName("Explanation")
        self.about.document().setDocumentMargin(6)

        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._scroller, stretch=7)
        layout.addWidget(self.change)
        layout.addWidget(self.about, stretch=2)
        runs.changed.connect(self._show_change)
        session.options_changed.connect(self._show_preset)
        session.document_changed.connect(self._explain_document)
        session.renamed.connect(self._explain_document)
        session.problem_changed.connect(self._follow_problem)
        self._follow_problem()

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSizeHint().width(), 400)

    def minimumSizeHint(self) -> QSize:
        form = self._scroller.widget()
        bar = self._scroller.verticalScrollBar()
        assert form is not None
        return QSize(form.minimumSizeHint().width() + bar.sizeHint().width(), 150)

    def _follow_problem(self) -> None:
        """Build the form again if the problem has other options than the one before."""
        table = self._session.problem.table
        if table is not self._table:
            self._table = table
            self.presets.clear()
            for index, (name, preset) in enumerate(table.presets.items()):
                self.presets.addItem(name)
                self.presets.setItemData(index, preset.about, Qt.ItemDataRole.ToolTipRole)
            self._scroller.setWidget(self._form(table))  # which deletes the old one
            self._tell_new_width()
        self._show_preset()
        self._explain_document()

    def _tell_new_width(self) -> None:
        """Let the dock take the form's width at once. While hidden, it would keep the old one."""
        self.updateGeometry()
        dock = self.parentWidget()
        layout = dock.layout() if dock else None
        if layout is not None:
            layout.invalidate()
            layout.activate()

    def _form(self, table: OptionTable) -> QWidget:
        widget = QWidget()
        widget.installEventFilter(self)
        form = QFormLayout(widget)
        form.setContentsMargins(8, 6, 6, 6)
        form.setVerticalSpacing(1)
        form.addRow("Preset", self.presets)
        self.controls = {}
        listed = [option for option in table.options.values() if option.name not in IN_TOOLBAR]
        listed.sort(key=lambda option: not self._session.adviser.is_about_tables(option))
        for section, options in groupby(listed, key=lambda option: option.section):
            heading = QLabel(f"<b>{section}</b>")
            heading.setContentsMargins(0, 3, 0, 0)
            form.addRow(heading)
            for option in options:
                self._add_control(form, option)
        return widget

    def _add_control(self, form: QFormLayout, option: Option) -> None:
        control: QWidget
        if option.is_switch:
            control = OptionSwitch(self._session, option)
            form.addRow(control)
        else:
            control = OptionBox(self._session, option)
            form.addRow(label_of(option), control)
        control.setObjectName(option.name)
        control.installEventFilter(self)
        self.controls[option.name] = control

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        option = self._session.problem.table.options.get(watched.objectName())
        if option and event.type() in (QEvent.Type.Enter, QEvent.Type.FocusIn):
            reasons = (why_not(self._session, option, value) for value in option.values)
            self._explain(label_of(option), option.about, next(filter(None, reasons), ""))
        elif event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()  # a scroll area does not pass on its content's width
        return False

    def leaveEvent(self, event: QEvent) -> None:
        self._explain_document()

    def _explain_document(self) -> None:
        """Tell of the sample, if its own problem is being solved, and otherwise of the problem."""
        document = self._session.document
        if document is None:
            return
        problem = self._session.problem
        sample = sources.samples().get(document.source)
        if sample is not None and sample.problem == problem.name:
            self._explain(sample.title, sample.about)
        else:
            title = f"{problem.title} on {self._session.name}"
            self._explain(title, f"{problem.about} Point at an option to read what it does.")

    def _explain(self, title: str, text: str, greyed_out: str = "") -> None:
        why = f"<i>Greyed out: {html.escape(greyed_out)}</i><br>" if greyed_out else ""
        self.about.setHtml(f"{why}<b>{html.escape(title)}.</b> {html.escape(text)}")

    def _show_change(self) -> None:
        """Show what the last change of options did to the figures."""
        before = self._runs.earlier
        after = self._runs.current
        if before is None or after is None or after.value is None:
            self.change.hide()
            return
        changed = after.differences(before.options)
        title = changed[0].capitalize() if len(changed) == 1 else f"{len(changed)} options changed"
        self.change.setText(f"<b>{html.escape(title)}</b>{totals_table(before, after)}")
        self.change.show()

    def _show_preset(self) -> None:
        self.presets.setCurrentIndex(self.presets.findText(self._session.preset or ""))
