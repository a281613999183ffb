"""XML of other test tools, which is not read: how each of them writes a form that is."""

from xml.etree.ElementTree import Element

_LOGGER = "add the package JunitXml.TestLogger and give `dotnet test` the option `--logger:junit`."
_NUNIT = (
    "This is NUnit's own XML. For JUnit XML, give nunit3-console the option "
    f'`--result="junit.xml;transform=nunit3-junit.xslt"`, with that file from nunit-transforms; or {_LOGGER}'
)
_BY_ROOT = {
    "robot": (
        "This is Robot Framework's own output. For JUnit XML, give `robot` the option `--xunit junit.xml`, "
        "or convert this file with `rebot -x junit.xml output.xml`."
    ),
    "TestRun": f"This is a .trx file. For JUnit XML, convert it with the tool trx2junit; or {_LOGGER}",
    "test-run": _NUNIT,
    "test-results": _NUNIT,
}
_TESTSTAND = (
    "This is TestStand's own XML report. For ATML, choose it under Report Format, on the Contents tab of "
    "TestStand's Report Options."
)


def way_out(root: Element) -> str | None:
    if root.tag == "Reports" and root.find("Report") is not None:
        return _TESTSTAND
    return _BY_ROOT.get(root.tag)
