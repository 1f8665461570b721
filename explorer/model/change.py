"""What the latest change of options did to the figures."""

from explorer.model.session import Session
from explorer.wording import duration, ratio, setting, short


def change_lines(session: Session) -> tuple[str, list[tuple[str, str, str]]]:
    """What was changed, and for pairs, rows and time: the name, both values, and their ratio."""
    before, after = session.earlier, session.result
    if before is None or after is None or after.solution is None or session.is_stand_in:
        return "", []
    changed = [name for name, value in after.options.items() if before.options[name] != value]
    title = f"{len(changed)} options changed"
    if len(changed) == 1:
        title = setting(changed[0], after.options[changed[0]]).capitalize()
    lines = []
    for name, field in (("pairs", "pairs"), ("rows", "rows"), ("time", "nanoseconds")):
        old, new = (float(result.figures[field].sum()) for result in (before, after))
        texts = [duration(value / 1e9) if name == "time" else short(value) for value in (old, new)]
        lines.append((name, " → ".join(texts), ratio(old, new)))
    return title, lines
