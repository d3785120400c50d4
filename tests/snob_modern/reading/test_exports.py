"""What survey tools, spreadsheets and statistical programs put above, below and among the data."""

import io

import numpy as np
import openpyxl
import pytest

from snob_modern.errors import SnobError
from tests.snob_modern.reading.helpers import CLEAN, assert_same, column, read

HEADER, BODY = CLEAN.split("\n", 1)


def with_ids(rows):
    return "".join(f"{7000 + 13 * s},{row}\n" for s, row in enumerate(rows))


HEADINGS = {
    "Qualtrics": f"{HEADER}\nWhich bird?,How long?,How heavy?,Ringed?\n"
    + ",".join(f'"{{""ImportId"":""QID{d}""}}"' for d in range(4))
    + f"\n{BODY}",
    "SurveyMonkey": f"Respondent ID,{HEADER}\n"
    ",Response,Open-Ended Response,Open-Ended Response,Response\n" + with_ids(BODY.splitlines()),
    "pandas, two levels": f",a,a,b,b\n,{HEADER}\nring,,,,\n" + with_ids(BODY.splitlines()),
}


@pytest.mark.parametrize("content", HEADINGS.values(), ids=list(HEADINGS))
def test_a_heading_of_several_lines(content):
    table, notices = read(content)
    assert_same(table, read(CLEAN)[0])
    assert "--header" in notices


def test_the_parts_of_a_survey_question_are_not_answers():
    answers = ["good,bad", "bad,good", "good,good", "bad,bad"] * 2
    table, _ = read("Respondent ID,Rate,\n,price,taste\n" + with_ids(answers))
    assert [a.states for a in table.attributes] == [("bad", "good")] * 2


def test_a_first_row_whose_words_recur_below_is_not_units():
    content = "site,a,b\np,ND,ND\nq,1.5,2.5\nr,ND,3.5\ns,2.5,ND\nt,4.5,1\nu,3,7\nv,8,9\n"
    assert read(content, missing="ND")[0].n_things == 7


@pytest.mark.parametrize(
    "footer",
    [
        "Mean,35.2,1567.5,\nSD,18.1,600,\nMin,-5.25,980,\nMax,52.5,2450,\n",
        "Min,-5.25,980,\nMax,52.5,2450,\nAverage,35.2,1567.5,\n",
        "Total (all sites),246.25,12540,\n",
        "\n\nData from our own survey,,,\nLast updated in May,,,\n",
        "Total,246.25,12540,\n\nWeighed at dawn\n",
    ],
)
def test_footers_are_left_out(footer):
    table, notices = read(CLEAN + footer)
    assert_same(table, read(CLEAN)[0])
    assert "--skip-footer 0" in notices


def test_things_that_are_named_like_statistics_are_kept():
    assert read("name,x\nAda,1.5\nBo,2.5\nMax,4\n")[0].n_things == 3
    assert read("name,x\nAda,1.5\nBo,2.5\nMax,4\nTotal,8\n")[0].n_things == 3
    assert read("ok,x\nY,1.5\nY,2.5\nN,4\nN,1\nTotal,9\n")[0].n_things == 4


def test_the_user_may_say_how_long_the_footer_is():
    assert read(CLEAN + "Average,35,1500,true\n", {"skip_footer": 0})[0].n_things == 9
    assert_same(read(CLEAN + "(8 rows)\nthe end\n", {"skip_footer": 2})[0], read(CLEAN)[0])
    long = "x\n" + "".join(f"{s}.5\n" for s in range(1000))
    assert read(long, {"skip_footer": 300})[0].values[-1, 0] == 699.5
    with pytest.raises(SnobError, match="no rows above"):
        read(CLEAN, {"skip_footer": 8})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + ",246.25,12540,\n", "line 10 holds the sums"),
        ("x\n1.5\n\n2.5\n4\n", "blank lines were skipped"),
        ("x,fins\n1.5,x\n2.5,\n4,x\n", "nothing varies in 'fins'"),
        ("x,region\n1.5,EU\n2.5,NA\n4,AS\n", "'NA' was read as missing"),
    ],
)
def test_a_doubtful_reading_is_noticed(content, words):
    assert words in read(content)[1]
    assert words not in read(CLEAN)[1]


def test_one_column_with_decimal_commas():
    assert read("x\n12,5\n7\n-3,25\n")[0].values.ravel().tolist() == [12.5, 7, -3.25]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1 star", "2 stars", "3 stars", "5 stars"], [1, 2, 3, 5]),
        ([" $ -  ", " $ (12.50)", " $ 3.00 ", " $ 7.25 "], [0, -12.5, 3, 7.25]),
        (["CHF 1'200.50", "CHF 3.00", "CHF 40.00"], [1200.5, 3, 40]),
    ],
)
def test_units(cells, numbers):
    assert column(cells)[1].tolist() == numbers


@pytest.mark.parametrize("mark", ["#NV", "#VALEUR!", "#¡VALOR!", "#DIV/0!", "#ЗНАЧ!", ".a"])
def test_other_programs_marks_for_no_number(mark):
    assert f"{mark!r} read as missing" in column(["1.5", mark, "2.5", "4"])[2]


@pytest.mark.parametrize(
    "form", ["0{}JAN2020", "Mon, 0{} Feb 2020", "2020Q{}", "2021/03/0{} 1:00:00 PM GMT+1"]
)
def test_dates_are_left_out(form):
    assert column([form.format(s % 3 + 1) for s in range(9)])[0].reason == "dates or times"


@pytest.mark.parametrize("word", ["Marker", "Decile", "Junior"])
def test_a_word_that_begins_like_a_month_is_a_state(word):
    assert len(column([f"{word} {10 + s % 3}" for s in range(9)])[0].states) == 3


def test_unix_times_are_left_out():
    found = column([1_600_000_000 + s * s for s in range(9)], "timestamp")[0]
    assert found.reason == "dates, written as numbers"


def test_row_numbers_may_start_again():
    table, _ = read(",x\n" + "".join(f"{s % 10},{s}.5\n" for s in range(20)))
    assert [one.reason for one in table.left_out] == ["row names"]


def test_merged_cells_count_in_each_of_their_rows():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["site", "bill", None])
    book.active.append([None, "length", "depth"])
    for s, site in enumerate(["north", None, None, "south", None, None]):
        book.active.append([site, s + 0.5, s * 0.25])
    for cells in ("A1:A2", "B1:C1", "A3:A5", "A6:A7"):
        book.active.merge_cells(cells)
    book.save(saved)
    table, _ = read(saved.getvalue())
    assert [a.name for a in table.attributes] == ["site", "length", "depth"]
    np.testing.assert_array_equal(table.values[:, 0], [0, 0, 0, 1, 1, np.nan])
