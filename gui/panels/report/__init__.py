"""The Report workspace: who signs the workbook, what it will say, and the button that writes it."""

from engine.study.setting import Setting
from gui.form import Form
from gui.panels.report.preview import Preview
from gui.session import Session
from gui.widgets.text import button
from gui.workspace import Dock, Layout

_FIELDS = (
    ("Cedant", "cedant", "Named at the top of every sheet."),
    ("Prepared by", "prepared_by", "Left empty, the Summary has a line to sign on."),
    ("Reviewed by", "reviewed_by", "Left empty, the Summary has a line to sign on."),
    ("Comment", "comment", "Printed on the Summary, above the signatures."),
)


def build(session: Session) -> Layout:
    form = Form(session)
    for caption, name, explanation in _FIELDS:
        form.field(caption, Setting[str]("report", name), str.strip, str, help=explanation)
    form.add(button("Export workbook", lambda: session.request("export"), True, "file-excel-outline"))
    form.note("One Excel file without macros. Arithmetic is in live formulas; fitted figures are values.")
    return Layout(Preview(session), (Dock("report", "Report", form),))
