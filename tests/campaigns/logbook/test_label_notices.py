import pytest

from tracker.domain.near_misses import is_near_miss


@pytest.mark.parametrize(
    ("one", "other"),
    [("Rev B", "RevB"), ("Rev B", "B"), ("Rev. B", "build-b"), ("B", "В"), ("SN-007", "sn7"), ("v2.0", "2"),
     ("Prototype 2", "Protoype 2"), ("Build B", "Bulid B"), ("Mk 2", "MK-2")],
)  # fmt: skip
def test_near_misses(one, other):
    assert is_near_miss(one, other)
    assert is_near_miss(other, one)


@pytest.mark.parametrize(
    ("one", "other"),
    [("Rev A", "Rev B"), ("SN-12", "SN-13"), ("1.12", "11.2"), ("B", "B1"), ("B", "B+"), ("EM", "QM"), ("B", "b"),
     ("Prototype 1", "Prototype 2"), ("V", "VI"), ("alpha", "beta"), ("2.1", "2.10"), ("", "B")],
)  # fmt: skip
def test_names_that_only_look_alike(one, other):
    assert not is_near_miss(one, other)


@pytest.mark.parametrize(
    ("labels", "said"),
    [
        ({"configuration": "rev b", "article": "SN-2"}, []),
        ({"configuration": "Rev B", "article": "SN01"}, ['article "SN01" is kept apart from "SN-1"']),
        ({"configuration": "Rev C"}, ['from "Rev B" to "Rev C"']),
        ({"configuration": "RevB"}, ['"RevB" is kept apart from "Rev B"', 'to "RevB"']),
        ({}, ["No configuration is named", "to blank"]),
        ({"configuration": "Rev A", "date": "2026-01-05"}, []),
    ],
)
@pytest.mark.parametrize("way", ["log", "import"])
def test_a_slip_or_a_change_of_configuration_gets_a_notice(campaign, notices, write, labels, said, way):
    campaign.log(outcome="pass", configuration="Rev B", article="SN-1")
    if way == "log":
        campaign.log(outcome="pass", **labels)
    else:
        campaign.import_file(write(f"test,outcome,{','.join(labels) or 'notes'}\nT2,pass,{','.join(labels.values())}"))
    assert len(notices) == len(said)
    assert all(text in notice for text, notice in zip(said, notices, strict=True))


def test_a_campaign_that_names_no_configurations_hears_nothing_of_them(campaign, notices):
    campaign.log(outcome="pass")
    campaign.log(defects=0)
    assert notices == []


def test_so_does_a_correction(campaign, notices):
    for configuration in "ABB":
        campaign.log(outcome="pass", configuration=configuration)
    campaign.void("T3", reason="Rig.")
    campaign.amend("T2", date="2026-01-05", reason="Typo.")
    assert 'from "B" to "A"' in notices[-1]
