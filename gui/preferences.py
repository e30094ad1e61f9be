"""Preferences: who runs long simulations. They are kept on this computer, never in a study."""

from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress
from engine.core.workers.choice import Kind, Workers, read_address, read_count
from engine.core.workers.crew import Crew, crew, use_workers
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import button, label, restyle

_KINDS: dict[Kind, tuple[str, str]] = {
    "processes": ("Processes on this computer", "The fastest here. They start when a run first needs them."),
    "threads": ("Threads on this computer", "Less memory than processes, but little gain in the Lab."),
    "cluster": (
        "A Dask cluster",
        "Your claims and models are sent to the cluster, and it can run code on this computer. "
        "Use only one that you trust, on a network that you trust.",
    ),
}
_CHECK = "check workers"
_WIDTH = 460


def stored_workers() -> Workers:
    """A setting that cannot be read gives way to the default."""
    kind, count, address = (str(QSettings().value(f"workers/{key}")) for key in ("kind", "count", "address"))
    counted, reached = attempt(read_count, count), attempt(read_address, address)
    address = "" if isinstance(reached, Refusal) else reached
    usable = (each for each in _KINDS if each == kind and (each != "cluster" or address))
    return Workers(next(usable, "processes"), None if isinstance(counted, Refusal) else counted, address)


def _store(choice: Workers) -> None:
    for key, value in (("kind", choice.kind), ("count", choice.count), ("address", choice.address)):
        QSettings().setValue(f"workers/{key}", str(value or ""))


def _try(choice: Workers, progress: Progress) -> int:
    trial = Crew(choice)
    try:
        return trial.ready(progress).slots
    finally:
        trial.dismiss()


class Preferences(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Preferences")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._jobs = session.jobs
        self._kind: Choice[Kind] = Choice([(title, kind) for kind, (title, _) in _KINDS.items()])
        self._count = Field(read_count, str, optional=True, placeholder=f"Automatic: {Workers().local_count}")
        self._address = Field(read_address, str, optional=True, placeholder="tcp://HOST:PORT")
        self._advice = label("", "muted", wrap=True)
        self._answer = label("", "muted", wrap=True)
        self._check = button("Test connection", self._test)
        self._lay_out()
        stored = stored_workers()
        self._kind.set_value(stored.kind)
        self._count.set_value(stored.count)
        self._address.set_value(stored.address or None)
        self._kind.committed.connect(self._follow)
        self._address.editor.textEdited.connect(self._follow)
        self._follow()

    def _lay_out(self) -> None:
        self._form = QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for caption, row, editor in (
            ("Run on", self._kind, self._kind),
            ("Workers", self._count, self._count.editor),
            ("Scheduler", self._address, self._address.editor),
        ):
            editor.setAccessibleName(caption)
            self._form.addRow(caption, row)
        buttons = QHBoxLayout()
        buttons.addWidget(self._check)
        buttons.addStretch()
        buttons.addWidget(button("Cancel", self.reject))
        buttons.addWidget(button("OK", self.accept, accent=True))
        promise = label("The workers change how long a run takes, not its figures.", "muted")
        promise.setMinimumWidth(_WIDTH)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 16)
        layout.setSpacing(8)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addWidget(label("Long simulations", "heading"))
        layout.addWidget(promise)
        layout.addLayout(self._form)
        layout.addWidget(self._advice)
        layout.addWidget(self._answer)
        layout.addSpacing(8)
        layout.addLayout(buttons)

    def _follow(self) -> None:
        kind = self._kind.value or "processes"
        remote = kind == "cluster"
        self._form.setRowVisible(self._count, not remote)
        self._form.setRowVisible(self._address, remote)
        self._check.setVisible(remote)
        self._advice.setText(_KINDS[kind][1])
        restyle(self._advice, "role", "warning" if remote else "muted")
        self._jobs.drop(_CHECK)
        self._say("")

    def _say(self, text: str, role: str = "muted") -> None:
        self._answer.setText(text)
        self._answer.setVisible(bool(text))
        restyle(self._answer, "role", role)

    def _choice(self) -> Workers | None:
        """None while the field in view is wrong, which is then said."""
        kind = self._kind.value or "processes"
        field = self._address if kind == "cluster" else self._count
        field.commit()
        if not field.valid:
            return None
        if kind == "cluster" and not self._address.value:
            self._say("Give the address of the cluster's scheduler.", "error")
            return None
        return Workers(kind, self._count.value, self._address.value or "")

    def _test(self) -> None:
        if choice := self._choice():
            self._say("Connecting…")
            self._jobs.submit(_CHECK, partial(_try, choice), self._tested, "Reaching the cluster")

    def _tested(self, slots: int | Refusal) -> None:
        if isinstance(slots, Refusal):
            self._say(slots.cause, "error")
        else:
            self._say(f"Connected, and the versions match. Worker threads: {slots:,}.")

    def accept(self) -> None:
        if choice := self._choice():
            _store(choice)
            if choice != crew().choice:
                use_workers(choice)
                self._jobs.run_ended.emit()  # a result that the old workers failed tries again
            super().accept()

    def done(self, result: int) -> None:
        self._jobs.drop(_CHECK)
        super().done(result)
