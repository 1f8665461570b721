"""How one run differs from another, in words and figures."""

import html

from explorer.documents.past_runs import PastRun
from explorer.text.wording import duration, ratio, short

_MEASURABLE_SECONDS = 0.001


def changed_totals(before: PastRun, after: PastRun) -> list[tuple[str, str, str]]:
    """Give the name, both values and their ratio, for the pairs, the rows and the time."""
    lines = []
    for name, old, new in zip(("pairs", "rows", "time"), before.totals, after.totals, strict=True):
        text = duration if name == "time" else short
        is_noise = name == "time" and max(old, new) < _MEASURABLE_SECONDS
        change = "" if is_noise else ratio(old, new)
        lines.append((name, f"{text(old)} → {text(new)}", change))
    return lines


def totals_table(before: PastRun, after: PastRun) -> str:
    """Write the changed totals as a table in HTML."""
    rows = "".join(
        f"<tr><td>{name}</td><td align=right>{values}</td>"
        f"<td align=right><b>{html.escape(share)}</b></td></tr>"
        for name, values, share in changed_totals(before, after)
    )
    return f"<table width=100%>{rows}</table>"
