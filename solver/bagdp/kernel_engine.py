"""The compiled engine, as Python sees it."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np

from solver.bagdp import trail
from solver.bagdp.arena import Arena, Snapshot
from solver.bagdp.figures import Records, as_matrix
from solver.bagdp.instructions import Queue
from solver.bagdp.interface import Row, Table, colours_of
from solver.bagdp.machine import Program, run_queue
from solver.bagdp.partitions.connections import Connections
from solver.bagdp.representations import replace_by_leaders
from solver.bagdp.storage import ROW, RULES, Array, Join, Reduction, Status, new_record
from solver.bagdp.team import Team
from solver.limits import Watch, usable_cores
from solver.options import Options

SLICE_NANOSECONDS = 5_000_000
# In rows or pairs at one node.
WORTH_WAKING = 4000
WORTH_SHARING = 300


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
        partitions, leaders = self._arena.partitions, rows["partition"].copy()
        replace_by_leaders(partitions, leaders)
        blocks = map(_blocks, leaders.tolist(), used.tolist())
        if isinstance(partitions, Connections):
            links = map(partitions.links, rows["partition"].tolist())
            return list(map(Row, blocks, rows["cost"].tolist(), links))
        return list(map(Row, blocks, rows["cost"].tolist()))

    def groups(self) -> tuple[Array, Array]:
        return self._groups["used"], self._groups["size"]

    def encodings(self, start: int, stop: int) -> list[str]:
        used, rows = self._locate(np.arange(start, min(stop, len(self))))
        partitions = self._arena.partitions
        masks = (f"{mask:0{partitions.colours}b}"[::-1] for mask in used.tolist())
        words = map(partitions.encoding, rows["partition"].tolist())
        return [f"{mask} | {word}" for mask, word in zip(masks, words, strict=True)]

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
    bytes_per_row = ROW.itemsize

    def __init__(self, queue: Queue, options: Options, watch: Watch) -> None:
        self._queue, self._watch = queue, watch
        self._team = Team()
        self._arena = Arena(queue, str(options["representation"]), watch, self._team.rest)
        self._rules = rules = new_record(RULES)
        rules.reduction = Reduction[str(options["table-reduction"]).upper().replace("-", "_")]
        rules.join = Join[str(options["join"]).upper()]
        rules.refinement, rules.cycles = options["refinement"], options["cycle-detection"]
        # A pool of partitions cannot be shared between threads.
        # And helpers spin while they wait, so more of them than cores only get in the way.
        threads = min(watch.threads, usable_cores())
        rules.helpers = 0 if hasattr(self._arena.partitions, "pool") else threads - 1
        rules.worth_waking, rules.worth_sharing = WORTH_WAKING, WORTH_SHARING
        self._scratches = [self._arena.new_scratch() for _ in range(1 + rules.helpers)]

    def restore(self, tables: Sequence[Table]) -> None:
        self._arena.restore([cast(KernelTable, table).snapshot for table in tables])

    def pairs_by_group(self) -> Array:
        return self._arena.store.pairs_of.copy()

    def pause(self) -> None:
        self._team.rest()

    def table(self, level: int) -> Table:
        return KernelTable(self._arena.snapshot(level), self._arena)

    def advance(self, node: int, stop: int, figures: Records) -> int:
        arena, queue, duration = self._arena, self._queue, SLICE_NANOSECONDS
        program = Program(queue.instructions, queue.feasible, as_matrix(figures), self._rules)
        arena.store.state.node = node
        while status := self._run(program, 0, stop, duration):
            self._watch.check()
            if status == Status.NEEDS_HELP:
                helpers = range(1, len(self._scratches))
                self._team.wake(
                    arena.store.shared, [partial(self._assist, program, h) for h in helpers]
                )
                continue
            self._scratches[0] = arena.make_room(status, self._scratches[0])
            duration = 0  # finish this node, then let the driver have a look
        return int(arena.store.state.node)

    def _assist(self, program: Program, thread: int) -> None:
        while status := self._run(program, thread, 0, 0):
            self._scratches[thread] = self._arena.make_room(status, self._scratches[thread])

    def _run(self, program: Program, thread: int, stop: int, duration: int) -> Status:
        arena, scratch = self._arena, self._scratches[thread]
        return Status(run_queue(program, arena.store, scratch, arena.partitions, stop, duration))

    def touch_every_kernel(self) -> None:
        """Make numba compile those that a short run never calls."""
        self.table(0).rows(0, 1)
        self._arena.make_room(Status.NEEDS_TRAIL, self._scratches[0])
