"""Decides what the problem bar says, and which buttons it has."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.model.troubles import Trouble
from explorer.panels.problem_bar import Message
from explorer.text.wording import listed, sentence

if TYPE_CHECKING:
    from explorer.window.problem_files import ProblemFiles

_CHECK = "Check my DP"
_KEPT = "The graph is open, and saving it loses nothing."


def message_for(files: "ProblemFiles") -> Message | None:
    """Return the most pressing message, or None if there is nothing to say."""
    file = files.file
    checking = files.checking
    if file.path is None:
        return _about_check(files)
    if not file.is_trusted:
        return _about_untrusted(files, file.path)
    has_current_outcome = checking.has_outcome and not checking.is_outdated
    is_check_first = checking.is_running or has_current_outcome

    message: Message | None
    if file.classes:
        message = _about_classes(files, file.path)
    elif file.load_trouble is not None:
        message = _about_load_trouble(files, file.load_trouble)
    elif file.solve_trouble is not None and not is_check_first:
        message = replace(_about_trouble(file.solve_trouble), buttons={_CHECK: files.check})
    else:
        message = _about_check(files)
    message = message or _about_watching(files, file.path)
    if file.is_loading:  # the last message stays meanwhile, so that the pictures do not jump
        return replace(message, is_busy=True, buttons={"Stop": file.stop})
    return message


def _about_untrusted(files: "ProblemFiles", path: Path) -> Message:
    if not files.is_file_there:
        return Message(
            "This workspace's problem is missing, so nothing is solved.",
            f"There is no file {path}. {_KEPT}",
            is_error=True,
            buttons={"Find the file…": files.ask_for_missing_file},
        )
    if files.has_declined:
        return Message(
            f"{path.name} has not been run, so nothing is solved. {_KEPT}",
            tip=str(path),
            is_quiet=True,
            buttons={"Run it…": files.reconsider},
        )
    return Message(
        f"This workspace's problem is in {path.name}. Do you want to run that file?",
        f"{path} is a Python program, and can do anything that you can do on this computer. "
        "Run it only if you trust whoever wrote it.",
        buttons={"Run it": files.run_named_file, "Do not run it": files.decline},
    )


def _about_classes(files: "ProblemFiles", path: Path) -> Message:
    file = files.file
    heading = f"{path.name} defines several problems."
    if file.class_name:
        heading = f"{path.name} has no problem called {file.class_name}."
    return Message(
        heading,
        f"It has {listed(file.classes)}.",
        buttons={"Choose one…": files.ask_for_class},
    )


def _about_load_trouble(files: "ProblemFiles", trouble: Trouble) -> Message:
    message = _about_trouble(trouble)
    if files.file.running is not None:
        details = f"{message.details} Until then, you see the last version that could be loaded."
        return replace(message, details=details)
    return message


def _about_trouble(trouble: Trouble) -> Message:
    return Message(
        f"{trouble.place}: {trouble.complaint}",
        "Mend the file and save it, and Bagwise solves again.",
        code=_numbered(trouble),
        tip=str(trouble.file),
        is_error=True,
    )


def _numbered(trouble: Trouble | None) -> str:
    """Write the line of code as an editor shows it."""
    if trouble is None or not trouble.line_text:
        return ""
    return f"{trouble.line} | {trouble.line_text}"


def _about_watching(files: "ProblemFiles", path: Path) -> Message:
    if files.file.running is None and files.file.is_loading:
        return Message(f"Loading {path.name}…", is_quiet=True)
    if files.file.running is None:
        return Message(f"{path.name} is ready, and is solved once a graph is open.", is_quiet=True)
    buttons = {_CHECK: files.check}
    if files.is_new:
        return Message(
            f"Your problem is in {path}",
            "Open that file in any editor, and change it. Each time you save, Bagwise solves "
            "again and stays at this step.",
            buttons=buttons,
        )
    return Message(
        f"Edit {path.name} in any editor. Each time you save it, Bagwise solves again.",
        tip=str(path),
        is_quiet=True,
        buttons=buttons,
    )


def _about_check(files: "ProblemFiles") -> Message | None:
    checking = files.checking
    trouble = checking.trouble
    if checking.is_running:
        return Message(
            "Checking the DP on many small graphs, with different decompositions and roots…",
            is_busy=True,
            fraction=checking.fraction,
            buttons={"Stop": checking.stop},
        )
    buttons: dict[str, Callable[[], object]] = {"Check again": files.check}
    report = checking.report
    if report is not None and report.example is not None and not files.is_example_open:
        buttons["Open the example"] = files.open_example
    buttons["Dismiss"] = checking.dismiss

    if report is not None:
        verdict, *explanation = report.sentences
        if files.is_example_open:
            explanation = [text for text in explanation if text not in report.about_example]
            explanation.insert(0, "That graph is open below.")
        if checking.is_outdated:
            explanation.insert(0, verdict)
            verdict = (
                "You have saved the file since this check. Check again to see if it is mended."
            )
        return Message(
            verdict,
            _joined(explanation, trouble),
            code=_numbered(trouble),
            is_error=not report.has_passed and not checking.is_outdated,
            buttons=buttons,
        )
    if checking.interruption:
        details = "" if trouble is None else sentence(f"{trouble.place}: {trouble.complaint}")
        return Message(checking.interruption, details, code=_numbered(trouble), buttons=buttons)
    return None


def _joined(sentences: list[str], trouble: Trouble | None) -> str:
    """Join a report's sentences. The file's name is enough, and leaves more room for the rest."""
    text = " ".join(sentences)
    return text if trouble is None else text.replace(str(trouble.file), trouble.file.name)
