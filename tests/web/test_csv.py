import csv
import io
import re


def rows(response):
    assert (response.status_code, response.headers["Content-Type"]) == (200, "text/csv; charset=utf-8"), response.text
    assert response.content.startswith("\ufeff".encode())
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"), newline="")))


def test_every_list_comes_as_csv_with_its_headers_even_when_empty(campaign, reader, app):
    for _ in range(4):
        campaign.log(defect="Seat leaks", measurements={"leak": 1})
    answers = {
        path: methods["get"]["responses"]["200"]["content"].get("application/json", {}).get("schema", {})
        for path, methods in app.openapi()["paths"].items()
        if "get" in methods
    }
    lists = [path for path, schema in answers.items() if schema.get("type") == "array"]
    assert len(lists) >= 16
    for path in lists:
        address = re.sub(r"\{(\w+)\}", lambda m: {"name": "rig", "id": "D1", "characteristic": "leak"}[m[1]], path)
        header, *found = rows(reader.get(address, params={"format": "csv"}))
        assert (len(found), len(header) > 1) == (len(reader.get(address).json()), True), path


def test_formulas_stay_text_and_numbers_stay_numbers(campaign, reader):
    campaign.log(id="=1+1", article="@Шток", measurements={"offset": -2.5})
    campaign.log(id="T2", measurements={"offset": 1})
    page = reader.get("/api/campaigns/rig/tests?format=csv&limit=1")
    (test,) = (dict(zip(rows(page)[0], row, strict=True)) for row in rows(page)[1:])
    assert (test["id"], test["article"], page.headers["X-Total-Count"]) == ("'=1+1", "'@Шток", "2")
    assert "format=csv" in page.headers["Link"]
    assert rows(reader.get("/api/campaigns/rig/measurements/offset?format=csv"))[1][:3] == ["'=1+1", "offset", "-2.5"]
    assert reader.get("/api/campaigns/rig/tests?format=xml").status_code == 422
