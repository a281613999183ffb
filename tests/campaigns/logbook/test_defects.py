import pytest

from tracker import InputError


def states(campaign):
    return {defect.id: defect.status for defect in campaign.defects()}


def test_a_count_closes_the_oldest_open_defects(campaign):
    campaign.log(defects=2, date="2026-03-02")
    campaign.log(defects=1, date="2026-03-01")
    campaign.log(fixed=2, date="2026-03-03")
    assert states(campaign) == {"D3": "fixed", "D1": "fixed", "D2": "open"}


def test_a_count_cannot_fix_what_was_found_later(campaign):
    campaign.log(defects=1, date="2026-03-02")
    with pytest.raises(InputError, match="only 0 defects"):
        campaign.log(fixed=1, date="2026-03-01")


def test_nothing_fails_for_free(campaign):
    for _ in range(3):
        campaign.log(outcome="fail")
    assert (campaign.status().defects.open, campaign.growth().defects) == (3, 3)
    with pytest.raises(InputError, match="First say what failed"):
        campaign.fix_defect(campaign.defects()[0].id)
    campaign.add_defect("Seal", test="T1")
    campaign.link_defect("Seal", "T2")
    campaign.void("T3", reason="rig fault")
    found = campaign.status().defects
    assert (found.found, found.open, found.unexplained, found.repeats) == (1, 1, 0, 1)


def test_a_count_reaches_a_bare_failure_last(campaign, notices):
    campaign.log(outcome="fail")
    campaign.log(defect="Seal", fixed=1)
    assert states(campaign) == {"unexplained:T1": "open", "D1": "fixed"}
    campaign.log(fixed=1)
    assert states(campaign) == {"D2": "fixed", "D1": "fixed"}
    assert "failure of test T1" in notices[-1]


def test_seen_again_after_its_fix_a_defect_reopens_and_counts_once(campaign):
    campaign.log(defect="Seal leaks")
    campaign.fix_defect("D1")
    campaign.log()
    campaign.verify_defect("seal LEAKS", test="T2")
    campaign.log(defect="Seal leaks")
    assert campaign.defects()[0].reopened
    fit = campaign.growth()
    assert (fit.defects, fit.repeats, fit.open_defects) == (1, 1, 1)
    assert any("still open. These figures hold only once" in note for note in fit.notes)
    campaign.void("T3", reason="old article")
    assert states(campaign) == {"D1": "verified"}
    campaign.void("T2", reason="rig fault")
    assert states(campaign) == {"D1": "fixed"}


def test_a_sighting_from_before_the_fix_does_not_reopen(campaign):
    campaign.log(defect="Seal")
    campaign.log()
    campaign.fix_defect("Seal")
    assert campaign.link_defect("Seal", "T2").status == "fixed"


def test_a_link_takes_the_place_of_an_untitled_defect(campaign):
    campaign.log(defect="Seal")
    campaign.log(defects=1)
    campaign.link_defect("Seal", "T2")
    assert [(test.defects, test.repeats) for test in campaign.tests()] == [(1, 0), (0, 1)]


def test_a_test_does_not_pass_by_losing_its_defect(campaign):
    campaign.log(defect="Seal")
    campaign.unlink_defect("Seal", "T1", reason="another cause")
    assert campaign.test("T1").outcome == "fail"


def test_steps_come_in_their_order(campaign):
    campaign.log(defects=1)
    campaign.log(defect="D1")
    for step, message in [
        (lambda: campaign.verify_defect("D1"), "D1 is open"),
        (lambda: campaign.reopen_defect("D1"), "D1 is open"),
        (lambda: campaign.fix_defect("D1", test="T1"), "did not hold"),
        (lambda: campaign.fix_defect("D9"), "no defect"),
        (lambda: campaign.edit_defect("D1", severity="awful"), "A severity is"),
        (lambda: campaign.link_defect("D1", "T2"), "already linked"),
    ]:
        with pytest.raises(InputError, match=message):
            step()
    campaign.fix_defect("1")
    with pytest.raises(InputError, match="later test"):
        campaign.verify_defect("D1", test="T2")
    assert campaign.verify_defect("D1").status == "verified"
    assert campaign.reopen_defect("D1").status == "open"
    assert campaign.edit_defect("D1", title="Seal", component="seat", severity="Major").severity == "major"


@pytest.mark.parametrize(("fixed", "status"), [("2026-03-03", "open"), ("2026-03-10", "fixed"), (None, "open")])
def test_a_fix_goes_by_its_own_date_and_not_by_its_neighbours(campaign, fixed, status):
    campaign.log(defect="leak", date="2026-03-01")
    campaign.log(date="2026-03-02")
    campaign.fix_defect("leak", date=fixed)
    campaign.log(defect="leak", date="2026-03-05")
    campaign.amend("T2", date="2026-03-09", reason="typo")
    assert states(campaign) == {"D1": status}


@pytest.mark.parametrize("change", [{"outcome": "aborted"}, {"date": "2020-01-01"}])
def test_a_verification_needs_a_counted_test_after_the_fix(campaign, change):
    for arguments in ({"defect": "leak"}, {}, {"fixed": 1}, {}):
        campaign.log(**arguments)
    with pytest.raises(InputError, match="before the fix"):
        campaign.verify_defect("leak", test="T2")
    campaign.verify_defect("leak", test="T4")
    campaign.amend("T4", reason="typo", **change)
    assert states(campaign) == {"D1": "fixed"}


def test_giving_a_sighting_its_time_is_no_repeat(campaign):
    campaign.log(defect="leak")
    assert [seen.time for seen in campaign.link_defect("leak", "T1", time=1).sightings] == [1]


def test_a_fix_left_with_nothing_to_close_is_pointed_out(campaign, notices):
    campaign.log(defects=1)
    campaign.log(fixed=1)
    campaign.amend("T1", defects=0, reason="none after all")
    assert notices[-1].endswith("made in T2. Amend `fixed=` there.")
