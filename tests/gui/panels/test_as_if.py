from engine.claims.basis import terms_of
from engine.study.example import example_study


def test_a_year_value_block_is_matched_by_year_and_a_reason_leaves_a_year_out(user):
    user.window.session.start(example_study())
    user.click("Data")
    user.tab("As-if")
    user.paste("Years", 0, "Index", "Year\tIndex\n2020\t100\n2021\t104")
    assert user.study.basis.index == ((2020, 100), (2021, 104))
    user.type_cell("Years", 0, "Why left out", "strike")
    assert terms_of(user.study.basis, user.study.basis.years[0]).left_out == "strike"
