"""What is known of the treewidth of the graph on show. The search has a worker of its own."""

from PySide6.QtCore import QObject, Signal

from explorer.model.client import Client
from explorer.model.session import Session
from explorer.worker.process import Worker
from explorer.worker.widths import Method, minimise
from solver.decomposition.exact.narrowest import Standing
from solver.errors import Stopped


class Widths(QObject):
    changed = Signal()
    narrower_found = Signal(str)  # than the user's own, with a sentence that says so

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._client: Client | None = None
        self._about: object = None
        self._earlier: tuple[object, list[Method], Standing] | None = None
        self.is_running = False
        self.methods: list[Method] = []
        self.standing: Standing | None = None
        session.plan_changed.connect(self._follow_plan)

    @property
    def is_optimal(self) -> bool:
        """Whether the decomposition on show is proven to be the narrowest."""
        plan = self._session.plan
        if plan is None or not self._session.is_plan_current:
            return False
        return plan.is_narrowest or bool(
            self.standing and self.standing.lower >= plan.original.largest_bag - 1
        )

    def start(self) -> None:
        if self._session.plan is not None and not self.is_running:
            self._client = Client(Worker(), self)
            self._client.reported.connect(self._receive)
            self.is_running, self.methods = True, []
            self._client.call(minimise, self._session.plan, self._session.limits, then=self._finish)
            self.changed.emit()

    def stop(self) -> None:
        """The worker goes too, and with it the search's memory."""
        if self._client is not None:
            self._client.close()
            self._client, self.is_running = None, False
            self.changed.emit()

    def use(self, method: Method) -> None:
        name = self._session.name_of_decomposition(method.value)
        self._session.change({"decomposition": method.value}, f"decomposition {name}", method.tree)

    def use_narrowest(self) -> None:
        if self.methods and self._session.is_plan_current:
            self.use(self.methods[-1])

    def _receive(self, report: object) -> None:
        if isinstance(report, Method):
            self.methods.append(report)
        elif isinstance(report, Standing):
            self.standing = report
        self.changed.emit()

    def _finish(self, reply: Exception | None) -> None:
        self.stop()
        plan = self._session.plan
        shows_own = self._session.own_in_use and plan and plan.reduction is None
        if reply is None and shows_own:
            self._offer_narrowest()
        elif reply is None:
            self.use_narrowest()
        elif not isinstance(reply, Stopped):
            self._session.failed.emit(reply)

    def _offer_narrowest(self) -> None:
        """The user's own decomposition stays in use, until they ask for another."""
        plan, own = self._session.plan, self._session.own_in_use
        assert plan is not None and own is not None
        least = self.methods[-1].tree.largest_bag - 1
        width = plan.original.largest_bag - 1
        if least < width:
            self.narrower_found.emit(
                f"The treewidth is {least}. Your decomposition “{own.name}” has width {width}, "
                "and stays in use."
            )
        else:
            self._session.remarked.emit(
                f"The treewidth is {least}, so no decomposition is narrower than “{own.name}”."
            )

    def _follow_plan(self) -> None:
        graph = self._session.plan and self._session.plan.document.graph
        about = graph and (graph.vertex_count, graph.ends.tobytes())
        if about != self._about:
            self.stop()
            if self.standing is not None:  # for when an edit is undone
                self._earlier = self._about, self.methods, self.standing
            is_back = self._earlier is not None and self._earlier[0] == about
            known = self._earlier if is_back else None
            self._about, self.methods, self.standing = known or (about, [], None)
        self.changed.emit()
