"""Lessons and presentation mode both borrow the Options dock's room, in any order."""


def _start_lesson(user):
    user.window.teaching.menu.actions()[0].trigger()
    user.until(lambda: not user.wait().window.teaching.player.is_preparing)


def _on_show(user):
    teaching = user.wait().window.teaching
    assert teaching.dock.isVisible() == (teaching.player.lesson is not None)
    docks = {"lesson": teaching.dock, "options": user.window.docks["options_dock"]}
    return [name for name, dock in docks.items() if dock.isVisible()]


def test_a_lesson_outlives_a_presentation_whichever_began_first(user):
    teaching = user.window.teaching
    for steps in ("present, lesson", "lesson, present", "present, lesson"):
        for step in steps.split(", "):
            _start_lesson(user) if step == "lesson" else user.press("F11")
        user.press("PgDown")
        assert _on_show(user) == ["lesson"]
        user.press("Esc")
        assert _on_show(user) == ["lesson"] and teaching.player.number == 1
        assert not user.window.is_presenting and not user.window.isFullScreen()
        teaching.dock.close()
        assert _on_show(user) == ["options"]


def test_the_options_come_back_after_a_lesson_that_ended_in_a_presentation(user):
    _start_lesson(user)
    user.press("F11")
    user.window.teaching.dock.close()
    assert _on_show(user) == []
    user.press("Esc")
    assert _on_show(user) == ["options"]

    user.window.docks["options_dock"].close()
    user.press("F11")
    user.wait().press("Esc")
    assert _on_show(user) == []
