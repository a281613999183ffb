<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="made-up valve check">
  <testsuite name="valve" tests="99" failures="0" timestamp="2026-03-04T14:30:00" time="1800" hostname="bench-1">
    <properties><property name="serial" value="00123"/></properties>
    <testcase classname="valve" name="opens" time="600">
      <properties><property name="body" value="5 °C"/></properties>
    </testcase>
    <testcase classname="valve" name="seals" time="1200"><failure message="drips"/></testcase>
    <testcase classname="valve" name="vents" status="notrun"/>
  </testsuite>
</testsuites>
