import pytest

import tracker


def test_a_defect_is_overdue_only_while_it_is_open(campaign):
    campaign.add_defect("Late", due="2020-01-31", owner="Design")
    campaign.add_defect("In time", due="2099-01-31", owner="design")
    campaign.add_defect("Undated")
    assert [defect.title for defect in campaign.defects(overdue=True)] == ["Late"]
    assert len(campaign.defects(owner="DESIGN")) == 2 and campaign.status().defects.overdue == 1
    campaign.fix_defect("Late")
    assert campaign.defects(overdue=True) == []
    with pytest.raises(tracker.InputError, match="soon"):
        campaign.edit_defect("Late", due="soon")


def test_ranking_joins_spellings_and_keeps_those_with_no_cause(campaign):
    for title, cause in [("a", None), ("b", None), ("c", None), ("d", "Wear"), ("e", "wear."), ("f", "Heat")]:
        campaign.add_defect(title, cause=cause, component="seat")
    assert [(rank.name, rank.defects, rank.share) for rank in campaign.rank_defects()] == [
        ("Wear", 2, 2 / 6),
        ("Heat", 1, 1 / 6),
        (None, 3, 3 / 6),
    ]
    assert [(rank.name, rank.open) for rank in campaign.rank_defects("component")] == [("seat", 6)]


def test_only_a_later_test_that_measured_it_again_can_show_a_fix(db, write):
    pump = db.apply(write('[campaign]\nname = "pump"\n[[characteristic]]\nname = "leak"\nupper = 5', "plan.toml"))
    pump.log(id="seen", defect="Leaks", measurements={"leak": 9})
    pump.log(id="before", measurements={"leak": 1})
    assert pump.retests("Leaks") == []
    pump.fix_defect("Leaks")
    pump.log(id="unmeasured", outcome="pass")
    pump.log(id="aborted", outcome="aborted", measurements={"leak": 1})
    pump.log(id="out", measurements={"leak": 8})
    pump.log(id="unexplained", outcome="fail", measurements={"leak": 1})
    pump.log(id="good", measurements={"leak": 1})
    assert [test.id for test in pump.retests("Leaks")] == ["good"]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_the_action_comes_in_by_its_usual_names_and_goes_out_whole(db, campaign, write, tmp_path, ending):
    campaign.log(id="T1", defects=1)
    sheet = "Test,Summary,Description,Root cause,Corrective action,Assignee,Due date,URL\n"
    sheet += 'T1,Leaks,"Drips,\nwhen cold",Wear,=Harden,Design,2027-04-10,RIG-4\n'
    campaign.import_file(write(sheet, "defects.csv"))
    file = campaign.export(tmp_path / f"out.{ending}", table="defects" if ending == "csv" else None)
    db.import_file("twin", file, create=True)
    for (found,) in (campaign.defects(), db.campaign("twin").defects()):
        assert (found.title, found.description, found.cause) == ("Leaks", "Drips,\nwhen cold", "Wear")
        assert (found.action, found.owner, found.due, found.link) == ("=Harden", "Design", "2027-04-10", "RIG-4")


def test_the_retest_of_a_verified_fix_may_be_named_later_but_only_once(campaign):
    campaign.log(id="T1", defect="Seat leaks")
    campaign.fix_defect("D1")
    campaign.log(id="T2", outcome="pass")
    campaign.verify_defect("D1")
    for test in (None, "T1"):
        with pytest.raises(tracker.InputError):
            campaign.verify_defect("D1", test=test)
    assert campaign.verify_defect("D1", test="T2").steps[-1].test == "T2"
    with pytest.raises(tracker.InputError, match="is verified"):
        campaign.verify_defect("D1", test="T2")
