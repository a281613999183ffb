from html import unescape

from tests.web.test_forms import LOG, inputs, submit


def test_a_bound_is_typed_into_the_form_and_shown(campaign, client_as):
    campaign.log(id="T1", measurements={"leak": "<0.02 mL/min", "big": [1.797e308] * 2})
    bench = client_as("write", cookie=True)
    field = next(name for name in inputs(bench.get(LOG)) if name.endswith("leak"))
    assert submit(bench, LOG, {field: "<=0.5; 2 = >=1"}).status_code == 303
    assert [(m.position, m.text) for m in campaign.measurements("leak")] == [(None, "<0.02"), (None, "≤0.5"), (2, "≥1")]
    page = unescape(bench.get("/characteristic?campaign=rig&id=leak").text)
    assert "<0.02" in page and "<figure" in page
    assert bench.get("/characteristic?campaign=rig&id=big").status_code == 200
