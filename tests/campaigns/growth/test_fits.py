import json

import pytest

import tracker
from tests.support import SHARED_DATA, assert_holds, shared_data
from tracker import growth
from tracker.campaigns.growth.series import series
from tracker.campaigns.selection import Selection
from tracker.formats.plain import plain


def counts(campaign, **filters):
    with campaign._reading() as record:
        return series(record, Selection.of(**filters)).counts


def test_a_defect_of_an_aborted_test_goes_to_the_next_counted_one_or_the_last(campaign):
    for outcome, defects in [(None, 0), ("aborted", 2), (None, 1), (None, 0), ("aborted", 4)]:
        campaign.log(outcome=outcome, defects=defects)
    assert counts(campaign) == [0, 3, 4]


def test_filters(actuator):
    assert counts(actuator, stage="Bench") == [2, 1, 2, 1, 0, 1, 1, 0, 1, 0, 0, 1, 0, 0]
    assert counts(actuator, kind="vibration") == [1, 0, 1, 0, 0, 0, 0, 0]
    assert len(counts(actuator, article="QM-1")) == 4
    assert counts(actuator, component="drive train")[:9] == [0, 1, 1, 0, 0, 0, 0, 0, 1]
    assert any("every kind of test" in note for note in actuator.growth().notes)
    assert not any("every kind of test" in note for note in actuator.growth(kind="vibration").notes)
    with pytest.raises(tracker.NotFoundError, match='Did you mean "bench"'):
        actuator.growth(stage="bnech")


def test_a_campaign_fits_as_its_counts_do_at_its_own_confidence(db):
    campaign = db.create_campaign("rig", confidence=0.8)
    for defects in (3, 2, 2, 1, 0):
        campaign.log(defects=defects, fixed=defects)
    assert campaign.growth().reliability == growth.fit([3, 2, 2, 1, 0], confidence=0.8).reliability
    assert campaign.growth_history()[-1] == campaign.growth()


def test_published_campaigns_give_their_fits_through_the_import(tmp_path):
    files = json.loads(shared_data("growth/index.json").read_text())["files"]
    fitted = {name: about["growth_fit"] for name, about in files.items() if "growth_fit" in about}
    assert "tohma.csv" in fitted
    with tracker.connect(tmp_path / "published.db") as db:
        for name, fits in fitted.items():
            db.import_file(name, SHARED_DATA / "growth" / name, create=True)
            for method, expected in fits.items():
                expected.get("reliability", {}).pop("lower", None)  # held to 1% of its rate in tests/growth
                assert_holds(plain(db.campaign(name).growth(method=method)), expected, rel=5e-5)
