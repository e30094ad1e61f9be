from PySide6.QtWidgets import QApplication

from engine.reserving.source import build_triangle


def rows(user):
    return build_triangle(user.study.reserving.source).rows()


def test_a_pasted_triangle_is_asked_about(user):
    user.click("Reserve")
    QApplication.clipboard().setText("100\t50\t20\n110\t\n90")
    for text in ("Paste triangle", "Incremental", "Zero"):
        user.click(text)
    assert rows(user) == [[100, 150, 170], [110, 110], [90]]


def test_valuations_from_a_file_in_a_layer(user, tmp_path):
    path = tmp_path / "valuations.csv"
    path.write_text(
        "Claim no,Accident year,Valuation,Incurred\nA,2021,2021,10\nA,2021,2022,30\nB,2022,2022,7\n"
    )
    user.click("Reserve")
    user.will_pick(path)
    user.click("From a file…")
    user.click("Totals to date")
    user.type("Attachment", "8")
    user.type("Limit", "20")
    assert rows(user) == [[2, 20], [0]]
    user.choose("Triangle of", "Claim counts")
    user.type("Valuation date", "2023")
    assert rows(user) == [[1, 1, 1], [0, 0], [0]]
