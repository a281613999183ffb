"""Red and comments, where they may be the only sign of a failure."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Color, Font, PatternFill

from tracker import InputError

LOG = [["Serial", "Force (N)"], ["A1", 120], ["A2", 60], ["A3", 122]]
RED = PatternFill("solid", fgColor="FFFF0000")


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def take(campaign, write):
    def take(rows=LOG, cells=("B3",), rule=None, test=None, **style):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell in cells:
            for name, value in style.items():
                setattr(book.active[cell], name, value)
        if rule:
            book.active.conditional_formatting.add("B2:B1048576", CellIsRule(*rule, fill=PatternFill(bgColor="FFC7CE")))
        book.save(file := io.BytesIO())
        return campaign.import_file(write(file.getvalue(), "log.xlsx"), test=test)

    return take


@pytest.mark.parametrize(
    "mark",
    [
        {"fill": RED},
        {"fill": RED, "cells": ["C3"]},
        {"fill": PatternFill("solid", fgColor="FFC7CE")},
        {"fill": PatternFill("solid", fgColor=Color(theme=5))},
        {"font": Font(color="C00000")},
        {"font": Font(color=Color(indexed=10))},
        {"comment": Comment("clip came off", "Ann")},
        {"rule": ("lessThan", ["100"])},
        {"rule": ("notBetween", ["$B$2", "130"])},
        {"fill": RED, "test": "T1", "rows": [["Time (s)", "Force (N)"], [0, 1], [1, 9], [2, 1]]},
    ],
)
def test_a_marked_row_stops_a_file_that_nothing_else_judges(take, mark):
    with pytest.raises(InputError, match=r"marks row 3 \([^)]*\), which may be bad news"):
        take(**mark)


@pytest.mark.parametrize(
    "style",
    [
        {"fill": PatternFill("solid", fgColor="C6EFCE")},
        {"fill": PatternFill("solid", fgColor="FCE4D6")},
        {"font": Font(color="FF0000"), "cells": ["C3"]},
        {"fill": RED, "cells": ["A1", "B1"]},
        {"fill": RED, "cells": ["B2", "B3", "B4"]},
        {"comment": Comment("by the load cell", "Ann"), "cells": ["B1"]},
        {"rule": ("lessThan", ["50"])},
    ],
)
def test_mere_styling_stops_nothing(take, style):
    assert take(**style).passed == 3


def test_a_turned_table_names_its_marked_column(take):
    with pytest.raises(InputError, match=r"column 3 \(red\)"):
        take([["Test", "T1", "T2"], ["Force [N]", 120, 60]], ["C2"], fill=RED)


def test_beside_an_outcome_a_marked_pass_gets_a_notice(take):
    result = take([["Serial", "Result"], ["A1", "pass"], ["A2", "pass"], ["A3", "fail"]], ["B3", "B4"], fill=RED)
    assert (result.passed, result.failed) == (2, 1)
    assert "A colour or a comment fails no test, so check the outcome of row 3 (red)." in result.notices
