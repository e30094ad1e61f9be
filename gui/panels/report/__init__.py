"""The Report workspace: who signs the workbook, its sheets, a preview of each, and the export buttons."""

from engine.study.setting import Setting
from gui.form import Form
from gui.panels.report.sheets import SheetChoice, SheetTabs
from gui.session import Session
from gui.widgets.text import button, plain_tooltip
from gui.workspace import Dock, Layout, column

_FIELDS = (
    ("Cedant", "cedant", "Named at the top of every sheet."),
    ("Prepared by", "prepared_by", "Left empty, the Summary has a line to sign on."),
    ("Reviewed by", "reviewed_by", "Left empty, the Summary has a line to sign on."),
    ("Comment", "comment", "Printed on the Summary, above the signatures."),
)


def build(session: Session) -> Layout:
    form, sheets = Form(session), SheetTabs(session)
    for caption, name, explanation in _FIELDS:
        form.field(caption, Setting[str]("report", name), str.strip, str, help=explanation)
    form.heading("Sheets")
    choice = form.add(SheetChoice(session))
    sheets.contents_changed.connect(choice.show_contents)
    form.note("A formula that reads a sheet left out is written as a value.")
    export = button("Export workbook", lambda: session.request("export"), True, "file-excel-outline")
    export.setToolTip(plain_tooltip("One Excel file without macros, with the sheets ticked."))
    send = button("Export for sending out", lambda: session.request("export_offer"), icon="send-outline")
    send.setToolTip(plain_tooltip("Terms and final prices only: no claims, loadings or comments."))
    side = column((form, 1), column(export, send, margin=12), margin=0)
    return Layout(sheets, (Dock("report", "Report", side),))
