"""Why a row of the plain-Python engine is in its table or is not, with its arithmetic."""

from typing import NamedTuple

from explorer.messages.rows import Explanation, Marks, ShownRow
from explorer.problems.python.dropped import Fate, Loss, Losses
from explorer.problems.python.marks import marks_of
from explorer.problems.python.tables import PythonTables
from explorer.text.wording import equation, value_text
from solver.dp.python_engine import Row

_MOST_TERMS = 4
_LONGEST_SYMBOLS = 80  # in letters; beyond that, only the numbers of further terms are given
_LONGEST_STATE = 48  # in letters; a longer state is shortened, or else left out
_MOST_LIT_CANDIDATES = 200

Source = tuple[int, int]  # a node, and the index of one of its rows


class _Term(NamedTuple):
    """A term is the sum or the product that gives a candidate's value, written in two ways."""

    symbols: str
    numbers: str


def of_kept(tables: PythonTables, node: int, index: int) -> Explanation:
    """Explain a row by its recurrence, with the numbers filled in."""
    row = tables.run.tables[node][index]
    shown = tables.kept(node, index)
    candidates = Losses(tables, node).candidates_for(index)
    if not tables.goal.counts:  # the sort is stable, so of equals the one that stayed comes first
        candidates.sort(key=lambda one: one.value, reverse=tables.goal.name == "max")
    value = equation(*_combined(tables, node, candidates), value_text(row.value))
    rule = tables.words.why_kept(tables.step(node), len(candidates))
    text = f"this[{_brief(tables, shown)}] = {value}. {rule}"
    if shown.reason:
        text += f" But {shown.reason}."

    sources = _numbered(tables, _sources_of(tables, node, row))
    related = set(sources)
    if tables.goal.counts:  # every summand has its share in the row
        for candidate in candidates[:_MOST_LIT_CANDIDATES]:
            related.update(_numbered(tables, _sources_of(tables, node, candidate)))
    marks = _marks(tables, [(node, row)])
    return Explanation(node, shown, text, sources, frozenset(related), marks)


def of_loss(tables: PythonTables, node: int, losses: Losses, loss: Loss) -> Explanation:
    """Explain a candidate that is no row by itself, or rows of which nothing was made."""
    shown = losses.shown(loss)
    sources = _numbered(tables, list(loss.sources))
    related = set(sources)
    if loss.candidate is None:
        what = "this pair of rows" if len(sources) == 2 else "this row"
        text = f"Nothing comes of {what}: {shown.reason}."
        origins = [(child, tables.run.tables[child][index]) for child, index in loss.sources]
        return Explanation(node, shown, text, sources, frozenset(related), _marks(tables, origins))

    related.add((node, tables.number_of(node, losses.index_of[loss.candidate.state])))
    value = equation(*_term(tables, node, loss.candidate), value_text(loss.candidate.value))
    if loss.fate == Fate.ADDED:
        text = f"[{_brief(tables, shown)}] gets {value} from here, which is {shown.reason}."
    else:
        text = f"[{_brief(tables, shown)}] would get {value}, but that is {shown.reason}."
    marks = _marks(tables, [(node, loss.candidate)])
    return Explanation(node, shown, text, sources, frozenset(related), marks)


def _marks(tables: PythonTables, rows: list[tuple[int, Row]]) -> Marks:
    return marks_of(tables, rows, "one example" if tables.goal.counts else "row's choice")


def _sources_of(tables: PythonTables, node: int, row: Row) -> list[Source]:
    return list(zip(tables.run.nice.children(node), row.sources, strict=True))


def _numbered(tables: PythonTables, sources: list[Source]) -> tuple[tuple[int, int], ...]:
    return tuple((child, tables.number_of(child, index)) for child, index in sources)


def _brief(tables: PythonTables, row: ShownRow) -> str:
    """Write a row's state in full if it is short enough, or else with the short names."""
    for text in (row.text, tables.states.text(row.shortened().chips)):
        if len(text) <= _LONGEST_STATE:
            return text
    return "…"


def _term(tables: PythonTables, node: int, candidate: Row) -> _Term:
    sources = _sources_of(tables, node, candidate)
    roles = ["left", "right"] if len(sources) == 2 else ["child"]
    symbols = []
    numbers = []
    for role, source in zip(roles, sources, strict=False):
        row = tables.kept(*source)
        symbols.append(f"{role}[{_brief(tables, row)}]")
        numbers.append(value_text(row.value))
    if sources and candidate.adds != tables.goal.nothing:
        added = value_text(candidate.adds)
        added = f"({added})" if candidate.adds < 0 else added
        symbols.append(tables.words.added_symbol(tables.step(node)) or added)
        numbers.append(added)
    if not sources:
        numbers.append(value_text(candidate.adds))
    sign = " × " if tables.goal.counts else " + "
    return _Term(sign.join(symbols), sign.join(numbers))


def _combined(tables: PythonTables, node: int, candidates: list[Row]) -> _Term:
    """Write the sum, the minimum or the maximum of the candidates."""
    terms = [_term(tables, node, candidate) for candidate in candidates[:_MOST_TERMS]]
    if len(candidates) == 1:
        return terms[0]
    symbols = [term.symbols for term in terms]
    numbers = [term.numbers for term in terms]
    if len(candidates) > len(terms):
        symbols.append("…")
        numbers.append("…")
    if sum(map(len, symbols)) > _LONGEST_SYMBOLS:
        symbols = [symbols[0], "…"]
    if not symbols[0]:  # a leaf has no tables to speak of
        return _Term("", _of_all(tables, numbers))
    return _Term(_of_all(tables, symbols), _of_all(tables, numbers))


def _of_all(tables: PythonTables, terms: list[str]) -> str:
    if tables.goal.counts:
        return " + ".join(terms)
    return f"{tables.goal.name}({', '.join(terms)})"
