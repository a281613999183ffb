<?xml version="1.0" encoding="UTF-8"?>
<TestResults xmlns="urn:IEEE-1636.1:2013:TestResults" xmlns:c="urn:IEEE-1671:2010:Common" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <ResultSet ID="1" name="made-up valve check" startDateTime="2026-03-04T14:30:00" endDateTime="2026-03-04T15:00:00">
    <Outcome value="Passed"/>
    <Test ID="2" name="body">
      <Outcome value="Passed"/>
      <TestResult ID="Numeric">
        <TestData><c:Datum xsi:type="c:double" value="5" nonStandardUnit="°C"/></TestData>
        <TestLimits><Limits><c:SingleLimit comparator="GT"><c:Datum xsi:type="c:double" value="0"/></c:SingleLimit></Limits></TestLimits>
      </TestResult>
    </Test>
  </ResultSet>
  <TestStation><c:SerialNumber>bench-1</c:SerialNumber></TestStation>
  <UUT><c:SerialNumber>00123</c:SerialNumber></UUT>
</TestResults>
