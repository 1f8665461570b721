"""Redraw the pictures in `docs/images` from the real window."""

import os
import time
from pathlib import Path

from PySide6.QtCore import Qt

from explorer.window.application import application
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker.process import Worker

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def settle(window):
    calm = 0
    while calm < 10:
        application().processEvents()
        time.sleep(0.01)
        session = window.session
        is_busy = session.activity or session.client.is_busy or window.experiments.running
        calm = 0 if is_busy or window.tables.is_waiting else calm + 1


def shoot(window, name):
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def diagnose(window):
    window.resize(1280, 860)
    window.resizeDocks([window.panel_tabs.parentWidget()], [370], Qt.Orientation.Vertical)
    window.session.open("sample:motherboard")
    window.panel_tabs.show_panel("joins")
    shoot(window, "joins")
    window.runs.pin(window.runs.current)
    window.joins.help_button.click()
    shoot(window, "remedies")
    window.panel_tabs.show_panel("roots")
    window.selection.preview_root(window.session.plan.shape.joincosts.best_root)
    shoot(window, "roots")
    window.panel_tabs.show_panel("runs")
    window.session.change({"root": "best"}, "best root")
    window.shading.set_measure("vs baseline")
    shoot(window, "runs")
    window.run_list.ablation_button.click()
    shoot(window, "ablation")


def teach(window):
    window.teaching.menu.actions()[1].trigger()
    window.teaching.player.go_to(4)
    shoot(window, "lesson")
    window.teaching.player.start(None)


def other_engines(window):
    window.resize(1280, 720)
    window.reset_layout()
    window.shading.set_measure("pairs")
    window.session.open("sample:circuit")
    settle(window)
    window.session.change({"reductions": "classic"}, "")
    window.show_panel("reduce")
    settle(window)
    window.panels["reduce"].slider.setValue(window.panels["reduce"].slider.maximum() * 2 // 3)
    shoot(window, "reduce")
    window.session.open("sample:grid")
    settle(window)
    window.session.change({"engine": "terminals", "separator-pruning": True}, "")
    window.show_panel("subsets")
    settle(window)
    window.panels["subsets"].slider.setValue(7)
    shoot(window, "subsets")


def other_problem(window):
    window.show_panel("step")
    window.session.open("sample:heavy-hubs")
    settle(window)
    window.selection.pick_row(window.selection.step, 2)
    shoot(window, "independent-set")


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application()
    window = MainWindow(Worker(), Preferences(None))
    window.session.solves = "always"
    window.resize(1280, 720)
    window.reset_layout()
    window.show()
    window.session.open("sample:first-steps")
    shoot(window, "first-screen")
    window.commands["dark"].trigger()
    window.session.open("sample:motherboard")
    shoot(window, "motherboard")
    window.commands["dark"].trigger()
    teach(window)
    diagnose(window)
    other_engines(window)
    other_problem(window)
    window.shut_down()


if __name__ == "__main__":
    main()
