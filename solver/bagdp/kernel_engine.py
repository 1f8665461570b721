"""The compiled engine, as Python sees it."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from solver import kernel_cache
from solver.bagdp import trail
from solver.bagdp.arena import Arena, Snapshot
from solver.bagdp.instructions import FIGURES, INSTRUCTION, Queue, Records
from solver.bagdp.interface import Row, Table, colours_of
from solver.bagdp.machine import run_queue
from solver.bagdp.partitions.union_find import UnionFind
from solver.bagdp.storage import RULES, Array, Reduction, Status, new_record
from solver.limits import Watch
from solver.options import Options

SLICE_NANOSECONDS = 5_000_000


class KernelTable:
    def __init__(self, snapshot: Snapshot, arena: Arena) -> None:
        self.snapshot = snapshot
        self._arena = arena
        used = snapshot.groups["used"]
        self._groups = snapshot.groups[np.lexsort((used, np.bitwise_count(used)))]
        self._ends = np.cumsum(self._groups["size"])

    @property
    def size_in_bytes(self) -> int:
        return self.snapshot.rows.nbytes + 2 * self._groups.nbytes

    def __len__(self) -> int:
        return int(self._ends[-1]) if len(self._ends) else 0

    def rows(self, start: int, stop: int) -> list[Row]:
        used, rows = self._locate(np.arange(start, min(stop, len(self))))
        columns = used.tolist(), rows["partition"].tolist(), rows["cost"].tolist()
        return [Row(_blocks(word, mask), cost) for mask, word, cost in zip(*columns, strict=True)]

    def forest(self, row: int) -> list[int]:
        entry = int(self._locate(np.array([row]))[1]["trail"][0])
        return trail.edges_of(self._arena.store.trail, entry)

    def _locate(self, positions: Array) -> tuple[Array, Array]:
        """The used colours and the stored rows at these positions of the table."""
        index = np.searchsorted(self._ends, positions, side="right")
        groups = self._groups[index]
        offsets = positions - self._ends[index] + groups["size"]
        return groups["used"], self.snapshot.rows[groups["start"] + offsets]


def _blocks(leaders: int, used: int) -> tuple[int, ...]:
    blocks: dict[int, int] = {}
    for colour in colours_of(used):
        leader = leaders >> 4 * colour & 15
        blocks[leader] = blocks.get(leader, 0) | 1 << colour
    return tuple(blocks.values())


class KernelEngine:
    def __init__(self, queue: Queue, options: Options, watch: Watch) -> None:
        self._instructions = queue.instructions
        self._watch = watch
        self._arena = Arena(queue, watch)
        self._partitions = UnionFind(queue.colours)
        self._rules = new_record(RULES)
        self._rules.reduction = Reduction[str(options["table-reduction"]).upper()]

    def restore(self, tables: Sequence[Table]) -> None:
        self._arena.restore([cast(KernelTable, table).snapshot for table in tables])

    def table(self, level: int) -> Table:
        return KernelTable(self._arena.snapshot(level), self._arena)

    def advance(self, node: int, stop: int, figures: Records) -> int:
        arena = self._arena
        arena.store.state.node = node
        duration = SLICE_NANOSECONDS
        while status := run_queue(
            self._instructions,
            figures,
            self._rules,
            arena.store,
            arena.scratch,
            self._partitions,
            stop,
            duration,
        ):
            self._watch.check()
            arena.make_room(Status(status))
            duration = 0  # finish this node, then let the driver have a look
        return int(arena.store.state.node)


def warm_up(options: Options) -> None:
    """Call every kernel once, on a queue of one leaf."""
    queue = Queue(np.zeros(1, INSTRUCTION).view(np.recarray), colours=1, depth=1, cost_factor=1)
    engine = KernelEngine(queue, options, Watch())
    engine.advance(0, 1, np.zeros(1, FIGURES).view(np.recarray))
    engine._arena.make_room(Status.NEEDS_TRAIL)
    kernel_cache.mark_compiled(str(options["representation"]))
