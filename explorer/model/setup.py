"""Everything that one step of the undo history restores, and what a change leaves of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition, Root
from explorer.documents.workspace import Workspace
from explorer.messages.solving import Plan
from solver.dp.driver import Driver
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options, Value
from solver.problems.registry import DEFAULT_DRIVER

STAND_IN = "min-degree"  # the decomposition that takes over when the user's own no longer fits
_BUILT_NAME = "my order"


@dataclass(frozen=True, eq=False)
class Setup:
    """A setup is what the user has chosen: a graph, a problem, options, bags and a root."""

    document: Document
    options: Options
    root: Root  # as the user chose it, even while no bag has exactly its vertices
    own: tuple[OwnDecomposition, ...] = ()
    original: TreeDecomposition | None = None  # if known; otherwise the options say how to find it
    must_read_file: bool = False  # the `.td` file was asked for again, and may have changed
    problem: Driver = DEFAULT_DRIVER
    # These options of earlier problems mean nothing to this one. They wait for the user's return.
    set_aside: Options = field(default_factory=dict)

    @classmethod
    def of_file(
        cls, document: Document, options: Options, problem: Driver = DEFAULT_DRIVER
    ) -> "Setup":
        """Start on a graph. A decomposition that its file holds counts as the user's own."""
        given = document.instance.decomposition
        own: tuple[OwnDecomposition, ...] = ()
        if given is not None:
            own = (OwnDecomposition("given", "given", given, document.graph.vertex_count),)
        return cls(document, options, Root(options["root"]), own, problem=problem)

    @classmethod
    def of_workspace(cls, saved: Workspace, problem: Driver, must_read_file: bool) -> "Setup":
        root = Root(saved.options["root"], saved.root_vertices)
        return cls(
            saved.document, saved.options, root, saved.own, saved.original, must_read_file, problem
        )

    def own_called(self, value: Value) -> OwnDecomposition | None:
        return next((own for own in self.own if own.value == value), None)

    @property
    def own_in_use(self) -> OwnDecomposition | None:
        return self.own_called(self.options["decomposition"])

    def own_tree(self) -> TreeDecomposition | None:
        """Return the bags that the options name, if they are the user's and need not be read."""
        own = self.own_in_use
        if own is None or self.must_read_file:
            return None
        return own.tree_for(self.document.graph)

    def own_with_root(self) -> tuple[OwnDecomposition, ...]:
        """Return the user's decompositions, of which the one in use notes the present root."""
        in_use = self.own_in_use
        return tuple(replace(own, root=self.root) if own is in_use else own for own in self.own)

    def changed(self, changes: Mapping[str, Value]) -> "Setup":
        """Change some options. A decomposition that the user comes back to brings its root."""
        options = {**self.options, **changes}
        is_other = options["decomposition"] != self.options["decomposition"]
        chosen = self.own_called(options["decomposition"])
        if "root" in changes:
            root = Root(changes["root"])
        elif is_other and chosen is not None and chosen.root is not None:
            root = chosen.root
        else:
            root = self.root
        reducing_options = self.problem.reducing_options
        reduces_alike = reducing_options(options) == reducing_options(self.options)
        keeps_bags = reduces_alike and not is_other
        return replace(
            self,
            options={**options, "root": root.choice},
            root=root,
            own=self.own_with_root(),
            original=self.original if keeps_bags else None,
            must_read_file=self.must_read_file and not is_other,
        )

    def with_problem(self, problem: Driver, preset: str) -> "Setup":
        """Take another problem. The preset gives the options that the user has not met yet."""
        table = problem.table
        chosen = {**self.set_aside, **self.options, "root": self.root.choice}
        shared = {name: value for name, value in chosen.items() if name in table.options}
        options = table.combined(preset, shared)
        was_reduced = self.problem.reducing_options(self.options)
        is_reduced = problem.reducing_options(options)
        return replace(
            self,
            problem=problem,
            options=options,
            set_aside={name: value for name, value in chosen.items() if name not in shared},
            original=None if was_reduced or is_reduced else self.original,
        )

    def edited(self, document: Document) -> "Setup":
        """Take an edited graph. The user's decomposition stays in use if it still fits."""
        before = self.document
        setup = replace(
            self,
            document=document,
            options={**self.options, "root": self.root.choice},
            root=self.root.after_edit(before, document),
            own=tuple(own.after_edit(before, document) for own in self.own),
            original=self.original if before.has_edges_of(document) else None,
        )
        if setup.own_in_use is not None and setup.own_in_use.fault:
            return setup.changed({"decomposition": STAND_IN})
        return setup

    def with_built(self, tree: TreeDecomposition) -> "Setup":
        """Add a decomposition that the user has built by hand, and use it."""
        name = self._free_name(_BUILT_NAME)
        vertex_count = self.document.graph.vertex_count
        built = OwnDecomposition(Path(name), name, tree, vertex_count, is_built=True)
        setup = replace(self, own=(*self.own, built))
        return setup.changed({"decomposition": built.value, "root": "first"})

    def planned(self, plan: Plan) -> "Setup":
        """Take in what the worker has found: the bags, the root's vertices, a file's content."""
        root = self.root
        if not isinstance(plan.options["root"], int):
            root = Root(plan.options["root"])
        elif root.vertices is None or not isinstance(root.choice, int):
            root = Root(plan.options["root"], plan.root_vertices)
        setup = replace(
            self, options=plan.options, root=root, original=plan.original, must_read_file=False
        )
        if plan.own_tree is None or plan.own_tree == setup.own_tree():
            return setup
        return setup._with_read(plan.own_tree)

    def _with_read(self, tree: TreeDecomposition) -> "Setup":
        """List a file that was just read. It takes the place of an earlier reading."""
        value = self.options["decomposition"]
        name = value.name if isinstance(value, Path) else str(value)
        others = tuple(
            own for own in self.own if own.value != value and (own.name, own.tree) != (name, tree)
        )
        name = replace(self, own=others)._free_name(name)
        read = OwnDecomposition(value, name, tree, self.document.graph.vertex_count)
        return replace(self, own=(*others, read))

    def _free_name(self, wanted: str) -> str:
        """Return this name for a decomposition, with a number if it is taken."""
        taken = {own.name for own in self.own}
        if wanted not in taken:
            return wanted
        numbered = (f"{wanted} ({number})" for number in count(2))
        return next(name for name in numbered if name not in taken)
