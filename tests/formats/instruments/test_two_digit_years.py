import pytest

from tracker import FileError


def log(dates):
    return "date,defects\n" + "".join(f"{date},0\n" for date in dates)


@pytest.mark.parametrize("dates", [["26-03-02"], ["26/03/02"], ["26-03-02", "26-03-03"], ["25-12-30", "26-01-02"]])
def test_dates_that_may_begin_with_the_year_are_refused(campaign, write, dates):
    with pytest.raises(FileError, match="date_order="):
        campaign.import_file(write(log(dates)))
    campaign.import_file(write(log(dates)), date_order="ymd")
    assert campaign.tests()[0].date == "20" + dates[0].replace("/", "-")


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (["02.03.26"], "2026-03-02"),
        (["25.03.26"], "2026-03-25"),
        (["02-03-26", "25-03-26"], "2026-03-02"),
        (["03/25/26"], "2026-03-25"),
        (["25/03/98"], "1998-03-25"),
    ],
)
def test_dates_that_their_form_or_column_settles_are_read(campaign, write, dates, first):
    campaign.import_file(write(log(dates)))
    assert campaign.tests()[0].date == first
