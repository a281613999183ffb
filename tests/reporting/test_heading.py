"""What the plan says of a report's heading."""

import pytest
from PIL import Image

import tracker
from tracker.formats.source import Source

PLAN = """
campaign.name = "rig"

[report]
organization = "Works <b>"
number = "QR-1"
progress_number = "PR-1"
issue = 2
logo = "art/logo.png"
signatories = [{ role = "Witnessed", name = "witness-1" }, { role = "approved", position = "Chief engineer" }]
"""


@pytest.fixture
def rig(db, write, tmp_path):
    (tmp_path / "art").mkdir()
    Image.new("RGBA", (400, 100)).save(tmp_path / "art" / "logo.png")
    return db.apply(write(PLAN, "plan.toml"))


def test_the_plan_heads_both_reports_with_no_template_and_no_file_at_hand(rig, tmp_path):
    (tmp_path / "art" / "logo.png").unlink()
    progress, signed = (rig.report_bytes(kind).decode() for kind in ("progress", "qualification"))
    for page, number in ((progress, "PR-1"), (signed, "QR-1")):
        assert all(said in page for said in (f"Document {number}", "Issue 2", "Works &lt;b&gt;", 'width="190"'))
    assert "<td>Witnessed</td><td>witness-1</td>" in signed
    assert "<td>Approved</td><td>Chief engineer</td>" in signed


def test_it_survives_an_export_of_the_record_and_of_the_plan(rig, db, tmp_path):
    db.import_file("copy", rig.export(tmp_path / "rig.json"), create=True)
    assert db.campaign("copy").plan().settings == rig.plan().settings
    assert b'alt="Logo"' in db.campaign("copy").report_bytes("progress")
    assert rig._upload_plan([Source("plan.toml", rig.export_bytes("toml"))], None) == []


def test_a_form_sets_the_signatories_and_keeps_the_logo(rig):
    rig._edit_settings({"signatories": "Checked; ; Quality\n\nApproved; approver-1", "report_issue": "C"}, None)
    settings = rig.plan().settings
    assert settings.signatories == (
        {"role": "Checked", "position": "Quality"},
        {"role": "Approved", "name": "approver-1"},
    )
    assert (settings.report_issue, settings.logo) == ("C", "art/logo.png")


def test_an_own_header_does_not_take_the_signatures_away(rig, write):
    own = write(
        '{% extends "qualification.html.j2" %}{% block header %}Ours{% endblock %}', "own/qualification.html.j2"
    )
    assert rig.report_bytes("qualification", "md", template=own.parent).count(b"witness-1") == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('logo = "absent.png"', "cannot be read"),
        ('logo = "plan.toml"', "not a PNG or JPEG"),
        ('signatories = [{ name = "witness-1" }]', "is a role"),
        ('numbr = "1"', 'Did you mean "number"'),
    ],
)
def test_a_slip_is_refused(db, write, line, message):
    with pytest.raises(tracker.InputError, match=message):
        db.apply(write(f'campaign.name = "rig"\n[report]\n{line}', "plan.toml"))
