"""An error in a student's code gets one message, with the file, the line and the state."""

import _thread
import pickle
import threading
import traceback
from decimal import Decimal

import networkx as nx
import pytest

import solver
from solver.dp.checking import check_problem
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor
from tests.student_problems import instance_of

STAR = solver.Instance.from_networkx(nx.star_graph(3))
SPIDER = solver.Instance.from_networkx(nx.balanced_tree(3, 2))  # its decomposition has joins

BASE = """\
import solver

class _Cover(solver.VertexProblem):
    def introduce(self, vertex):
        return ["in", "out"]
    def edge(self, a, b, weight):
        if "in" in (a, b):
            yield a, b, 0
    def forget(self, state, weight):
        yield weight if state == "in" else 0

class Mine(_Cover):
"""
STATE = """\
    def introduce(self, vertex):
        return [State(), State(), "in"]
class State:
    def __repr__(self):
        return "State()"
"""
# The line that is to blame is marked with a hash sign.
MISTAKES = [
    ("def forget(self, state, weight):\n    yield wieght #", "forget(state='in', weight=1) raised"),
    ("def forget(self, state, weight): #\n    return weight", "write yield in place of return"),
    ("def forget(self, state, weight): #\n    weight", "it has no yield"),
    ("def forget(self, state, weight): #\n    return 1\n    yield", "write yield in place of"),
    ("def forget(self, state): #\n    yield 0", "takes 2 positional arguments"),
    ("def forget(self, state, weight):\n    yield 'one' #", "'one', which is not a number"),
    ("def forget(self, state, weight):\n    yield float('nan') #", "not a number"),
    ("def forget(self, state, weight):\n    yield -float('inf') #", "better than any"),
    ("def forget(self, state, weight):\n    raise SystemExit #", "raised SystemExit"),
    ("def forget(self, state, weight):\n    yield next(iter([])) #", "StopIteration"),
    ("def forget(self, s, w):\n    return self.forget(s, w) #", "s='in', w=1) raised Recursion"),
    ("goal = 'count'\ndef forget(self, state, weight):\n    yield 0.5 #", "a whole number"),
    ("def edge(self, a, b, weight): #\n    return a, b, 0", "write yield in place of return"),
    ("def edge(self, a, b, weight):\n    yield a, b #", "must yield (state, state, value)"),
    ("def edge(self, a, b, weight):\n    yield [a], b, 0 #", "['in'], which is not hashable"),
    ("def introduce(self, vertex): #\n    return 'in'", "returned 'in'"),
    ("def join(self, a, b): #\n    return a", "join(a='in', b='in') returned 'in'"),
    ("def value_of(self, graph, assignment):\n    return 1 / 0 #", "assignment={0: '"),
    ("def value_of(self, graph, assignment): #\n    return 'x'", "not a number"),
    ("def value_of(self, graph, assignment): #\n    yield 1", "write return in place of yield"),
    ("def __init__(self):\n    self.x = y #", "Mine() raised NameError"),
    ("x = = 1 #", "SyntaxError"),
    ("import no_such_module #", "ModuleNotFoundError"),
]
FAULTY_STATES = [
    ("def __hash__(self):\n    return self.x #", "introduce(vertex="),
    ("def __hash__(self):\n    return 1 + '' #", "raised TypeError"),
    (
        "__hash__ = lambda self: 1\ndef __eq__(self, other):\n    return self.x #",
        "raised AttributeError",
    ),
]


def written(folder, body, start=BASE):
    """Write a problem's file, and return it with the number of its marked line."""
    lines = start.splitlines() + ["    " + line for line in body.splitlines()]
    path = folder / "mine.py"
    path.write_text("\n".join(lines) + "\n")
    marked = [number for number, line in enumerate(lines, start=1) if line.endswith("#")]
    return path, marked[0] if marked else None


def assert_blamed(path, line, words):
    with pytest.raises(solver.InputError) as caught:
        solver.solve(SPIDER, problem=path, preset="classic")
    message = str(pickle.loads(pickle.dumps(caught.value)))
    assert message.startswith(f"{path}, line {line}: "), message
    assert words in message


@pytest.mark.parametrize(("body", "words"), MISTAKES)
def test_a_mistake_is_named_with_its_line(tmp_path, body, words):
    assert_blamed(*written(tmp_path, body), words)


@pytest.mark.parametrize(("body", "words"), FAULTY_STATES)
def test_a_mistake_in_a_state_is_named_with_its_line(tmp_path, body, words):
    assert_blamed(*written(tmp_path, body, BASE + STATE), words)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("goal = 'maximum'", "the goal of Mine is 'maximum'"),
        ("edge = solver.VertexProblem.edge", "needs a method called edge"),
        ("def candidates(self, graph):\n    return []", "no value_of"),
        ("def __init__(self, k):\n    pass", "missing 1 required"),
    ],
)
def test_a_mistake_of_the_whole_class_points_at_the_class(tmp_path, body, words):
    path, _ = written(tmp_path, body)
    assert_blamed(path, len(BASE.splitlines()), words)


@pytest.mark.parametrize(
    "body",
    [
        "def forget(self, s, w):\n    return self.forget(s, w) #",
        "again = lambda again: again(again) #\nagain(again)",
        "def introduce(self, vertex):\n    return [State(), State(), 'in']\n"
        "global State\nclass State:\n    __hash__ = lambda self: 1\n"
        "    def __eq__(self, other):\n        return self == other #",
    ],
    ids=["rule", "file", "state"],
)
def test_an_endless_recursion_leaves_a_cause_that_is_short_enough_to_pickle(tmp_path, body):
    """Once Dask is imported, the cause of an error is pickled too, call by call."""
    path, line = written(tmp_path, body)
    with pytest.raises(solver.InputError, match=f"line {line}: .*RecursionError") as caught:
        solver.solve(SPIDER, problem=path, preset="classic")
    assert len(traceback.extract_tb(caught.value.__cause__.__traceback__)) < 50


def test_decimals_and_floats_that_meet_are_named(tmp_path):
    body = "def edge(self, a, b, weight):\n    yield a, b, 0.5"
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, Decimal("1.5"), "weight")
    with pytest.raises(solver.InputError, match=r"line \d+: at forget, the values 0.5 and Decimal"):
        solver.solve(instance_of(graph), problem=written(tmp_path, body)[0])


def test_an_error_in_a_notebook_names_its_cell():
    names = {"__name__": "__main__"}
    source = BASE + "    def forget(self, state, weight):\n        yield 1 / 0\n"
    exec(compile(source, "<cell 3>", "exec"), names)
    assert solver.solve(STAR, problem=names["_Cover"]()).value == 1
    with pytest.raises(solver.InputError, match=r"^<cell 3>, line 14: forget\(state="):
        solver.solve(STAR, problem=names["Mine"]())


def test_a_neighbouring_file_is_read_afresh_and_blamed_for_its_own_errors(tmp_path):
    body = "def forget(self, state, weight):\n    yield prices.of(state)"
    path, _ = written(tmp_path, body, "import prices\n" + BASE)
    prices = tmp_path / "prices.py"
    prices.write_text("def of(state):\n    return 1 * 1\n")
    assert solver.solve(STAR, problem=path).value == 4
    prices.write_text("def of(state):\n    return 1 / 0\n")
    with pytest.raises(solver.InputError, match=r"prices.py, line 2: forget\(state="):
        solver.solve(STAR, problem=path)


def test_a_helper_base_is_passed_over_but_two_whole_problems_need_a_choice(tmp_path):
    helper = "import solver\nclass Base(solver.VertexProblem):\n    goal = 'max'\n"
    path, _ = written(tmp_path, "pass", helper + BASE.replace("solver.VertexProblem", "Base"))
    assert solver.solve(STAR, problem=path).value == 4
    path.write_text(path.read_text() + "class Least(Mine):\n    goal = 'min'\n")
    with pytest.raises(solver.InputError, match=r"choose mine.py:Mine or mine.py:Least$"):
        solver.solve(STAR, problem=path)
    assert solver.solve(STAR, problem=f"{path}:Least").value == 1
    with pytest.raises(solver.InputError, match="no problem called Other"):
        solver.solve(STAR, problem=f"{path}:Other")


def test_a_driver_travels_without_running_its_file(tmp_path, capsys):
    driver = driver_for(written(tmp_path, "print('ran')")[0])
    capsys.readouterr()
    copy = pickle.loads(pickle.dumps(driver))
    assert (copy.name, copy.goal, capsys.readouterr().out) == ("Mine", "min", "")


ENDLESS = {
    "rule": "def edge(self, a, b, weight):\n    while a: pass #",
    "file": "while solver: pass #",
    "init": "def __init__(self):\n    while self: pass #",
    "value_of": "def value_of(self, graph, assignment):\n    while graph: list(graph.edges()) #",
    "catching": (
        "def forget(self, state, weight):\n"
        "    while True:\n"
        "        try:\n"
        "            while state: pass #\n"
        "        except Exception: pass"
    ),
}


@pytest.fixture
def no_thread_left():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("name", ENDLESS)
def test_a_time_limit_ends_an_endless_loop(tmp_path, name, no_thread_left):
    path, line = written(tmp_path, ENDLESS[name])
    with pytest.raises(solver.LimitError, match="time limit") as caught:
        solver.solve(STAR, problem=path, time_limit=0.5, preset="classic")
    assert str(caught.value).endswith(f"was still running at {path}, line {line}")


@pytest.mark.parametrize("name", ["rule", "file"])
def test_ctrl_c_ends_an_endless_loop(tmp_path, name, no_thread_left, monkeypatch):
    monkeypatch.setattr(solver, "press_ctrl_c", _thread.interrupt_main, raising=False)
    indent = "    " if name == "rule" else ""
    body = ENDLESS[name].replace("while", f"solver.press_ctrl_c()\n{indent}while")
    path, line = written(tmp_path, body)
    with pytest.raises(KeyboardInterrupt) as caught:
        solver.solve(STAR, problem=path, time_limit=60)
    assert caught.value.__notes__[0].endswith(f"{path}, line {line}")


def test_a_time_limit_ends_a_check_and_leaves_no_work_behind(tmp_path, no_thread_left):
    path, line = written(tmp_path, ENDLESS["rule"])
    driver = driver_for(path)
    supervisor = Supervisor(time_limit=0.5)
    with pytest.raises(solver.LimitError, match=f"line {line}$"):
        check_problem(driver, supervisor)
    assert not supervisor.left_work_behind
