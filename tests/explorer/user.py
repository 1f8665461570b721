"""Works the window as a person does, with clicks and keys."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 180_000


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.session, self.selection = window.session, window.selection
        self.graph, self.bags, self.nice = (pane.view for pane in window.pictures.panes.values())

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        """Until the work is done and everything on show has arrived."""
        self.until(lambda: self.session.activity is None)
        self.qtbot.wait(1)
        self.window.grab()
        self.until(lambda: not self.window.tables.is_waiting and not self.session.client.is_busy)
        return self

    def press(self, keys):
        combination = QKeySequence(keys)[0]
        target = QApplication.focusWidget() or self.window
        self.qtbot.keyClick(target, combination.key(), combination.keyboardModifiers())

    def click(self, widget, point=None):
        self.qtbot.mouseClick(widget, LEFT, pos=point or widget.rect().center())

    def answer_with(self, name):
        """The next question that the window asks."""
        button = QMessageBox.StandardButton[name]
        QTimer.singleShot(0, lambda: QApplication.activeModalWidget().button(button).click())

    def button(self, parent, text):
        return next(b for b in parent.findChildren(QAbstractButton) if b.text() == text)

    def click_item(self, view, item):
        self.click(view, view.position_of(item).toPoint())

    def double_click_item(self, view, item):
        self.qtbot.mouseDClick(view, LEFT, pos=view.position_of(item).toPoint())

    def click_row(self, pane, row):
        self.click(pane.view.viewport(), pane.view.visualRect(pane.model.index(row, 0)).center())
        self.wait()

    def click_cell(self, table, row, double=False):
        point = table.visualRect(table.model().index(row, 0)).center()
        self.click(table.viewport(), point)
        if double:
            self.qtbot.mouseDClick(table.viewport(), LEFT, pos=point)

    def cells(self, table, title):
        """A column of a table of figures, as numbers or text, in the order on show."""
        (column,) = (column for column in table.figures.columns if column.title == title)
        return [column.values[item] for item in table.figures.order]

    def choose(self, box, text):
        box.showPopup()
        popup, index = box.view(), box.model().index(box.findText(text), 0)
        popup.scrollTo(index)
        point = popup.visualRect(index).center()
        self.qtbot.mouseMove(popup.viewport(), point)
        popup.setCurrentIndex(index)
        self.qtbot.keyClick(popup, Qt.Key.Key_Return)
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        assert box.currentText() == text

    def drag(self, widget, start, end):
        self.qtbot.mousePress(widget, LEFT, pos=start)
        self.qtbot.mouseMove(widget, end)
        self.qtbot.mouseRelease(widget, LEFT, pos=end)

    def scroll(self, widget, point, notches):
        event = QWheelEvent(
            QPointF(point),
            QPointF(widget.mapToGlobal(point)),
            QPoint(),
            QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(widget, event)

    def rows(self, pane):
        model = pane.model
        return [
            (model.index(row, 0).data(), model.index(row, 1).data())
            for row in range(min(model.rowCount(), 100))
        ]

    def pixels(self, widget, colour):
        """How many of the widget's pixels have this colour."""
        image = widget.grab().toImage()
        return memoryview(image.constBits()).cast("I").tolist().count(colour.rgba())

    @property
    def status(self):
        return f"{self.window.status.figures.text()} | {self.window.status.state.text()}"
