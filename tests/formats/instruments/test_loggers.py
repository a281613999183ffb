"""Tables of samples with settings around them, as loggers, oscilloscopes and testing machines save them."""

import pytest

from tests.formats.tables.saving import xlsx
from tracker import FileError

FORCE = {"F [N] / s": [(0, 1.5), (0.5, 2.5), (1, 4)]}
ROWS = "0,1.5\n0.5,2.5\n1,4\n"
TABLE = f"time [s],F [N]\n{ROWS}"
WITH_SETTINGS = {
    "name, value, unit": f'"Width",12.5,"mm"\n"Cell",""\n"Time","F"\n"s","N"\n{ROWS}',
    "key: value": f"Model: X1, rev. 2\nBegun: 10:15:00\n\n{TABLE}",
    "comments": f"# logger 2\n# gain = 4\n# time [s],F [N]\n{ROWS}",
    "another delimiter": 'Probe;"A" 3;8852;x\nZeit [s]\tF [N]\n0\t1,5\n0,5\t2,5\n1\t4\n',
    "hundreds": "".join(f"Setting {n},{n},mm,fixed\n" for n in range(400)) + TABLE,
    "that begin with figures": f"Log\n2026-04-17 08:00\n3 samples\nOperator,Kim\n{TABLE}",
    "a table of channels": f"Channel,Name,Range\n101,load,10\n102,spare,10\n\n{TABLE}",
    "a row of values": f"Width,Thickness,Speed\n12.5,2,5\n\n{TABLE}",
    "between names and samples": f"Logger,7\nTime,F\ns,N\n,Avg\n{ROWS}",
    "a footer": f"Rig,4\n{TABLE}\nEnd of data\nSamples,3\nMittelwert,2.67\n",
    "spaces": "% rig 4, left bay\ntime [s]   F [N]\n  0   1.5\n  0.5   2.5\n  1   4\n",
    "spaces and decimal commas": "Prüfstand: 4\nt/s F[N]\n0 1,5\n0,5 2,5\n1 4\n",
    "Russian": "Образец;12\nВремя;F\nсек;N\n0;1,5\n0,5;2,5\n1;4\n",
    "beside, with no header": "Source,F,,0,1.5,\nVertical Units,N,,0.5,2.5,\nHorizontal Units,s,,1,4,\n",
    "beside, with units": 'Sample Interval,0.5,s,0,1.5\nSource,F,"",0.5,2.5\nY Unit,N,,1,4\n',
    "beside, with a title and a gap": "Scope 2\nSource,F,,0,1.5\nY Unit,N,,0.25,\nX Unit,s,,0.5,2.5\n,,,1,4\nEnd\n",
    "increment in another language": "X;F;Start;Inkrement\nFolge;Newton;0;0,5\n0;1,5\n1;2,5\n2;4\n",
    "to the right": "time [s],F [N],,Operator,Kim\n0,1.5,,Gain,4\n0.5,2.5,,,\n1,4,,,\n",
    "increment in the header": "X,F,Start,Increment,\nSequence,Newton,0,5e-1\n0,1.5,\n1,2.5,\n2,4,\n",
    "increment with =": "F [N],t0 =0, tInc = 5e-1,\n1.5,,\n2.5,,\n4,,\n",
    "interval": "Sample interval,500,ms\nF [N]\n1.5\n2.5\n4\n",
    "rate": "Abtastrate: 2 Hz\nNr;F [N]\n1;1,5\n2;2,5\n3;4\n",
    "rate and decimal commas": "Sample rate [kHz]: 0,002\nF [N]\n1,5\n2,5\n4\n",
    "a row for each setting": "TraceName,F\nVUnit,N\nHResolution,0.5\nHOffset,0\n,1.5\n,2.5\n,4\n",
    "segments": "Segment,1\ntime [s],F [N]\n0,1.5\n0.5,2.5\n\nSegment,2\ntime [s],F [N]\n1,4\n",
    "segments by increment": "dt,0.5\nF [N]\n1.5\n2.5\n\nBlock 2\nF [N]\n4\n",
    "a spreadsheet": xlsx({"a": [["Width", 12.5, "mm"], ["Zeit", "F"], ["s", "N"], [0, 1.5], [0.5, 2.5], [1, 4]]}),
}
BARE = {
    "unit words": f"X,F,\nSecond,Newtons,\n{ROWS}",
    "a blank first header": f",F\ns,N\n{ROWS}",
    "trailing delimiters": "time [s],F [N]\n0,1.5,,\n0.5,2.5,,\n1,4,,\n",
    "a remark among the rows": "time [s],F [N]\n0,1.5\n# paused, door open\n0.5,2.5\n1,4\n",
    "a header of two lines": f'"time\n[s]","F\n[N]"\n{ROWS}',
    "time last": "F [N],Temps (s)\n1.5,0\n2.5,0.5\n4,1\n",
    "time by its unit": "Scan,F [N],Vreme [s]\n1,1.5,0\n2,2.5,0.5\n3,4,1\n",
    "epoch seconds": "timestamp,F [N]\n1776412800,1.5\n1776412800.5,2.5\n1776412801,4\n",
    "an elapsed time stamp": f"Timestamp (s),F [N]\n{ROWS}",
    "epoch milliseconds": "time,F [N]\n1776412800000,1.5\n1776412800500,2.5\n1776412801000,4\n",
    "stamps": "No,Zeitstempel,F [N]\n1,4/17/2026 08:00:00:020,1.5\n2,4/17/2026 08:00:00:520,2.5\n"
    "3,4/17/2026 08:00:01:020,4\n",
    "date and time": "Fecha;Hora;F [N]\n17/04/2026;23:59:59,5;1,5\n18/04/2026;00:00:00;2,5\n18/04/2026;00:00:00,5;4\n",
    "a day and an elapsed time": "Date,Elapsed [s],F [N]\n2026-04-17,0,1.5\n2026-04-17,0.5,2.5\n2026-04-17,1,4\n",
    "minutes and seconds": "Elapsed,F [N]\n00:00.0,1.5\n00:00.5,2.5\n00:01.0,4\n",
}


@pytest.mark.parametrize("content", (WITH_SETTINGS | BARE).values(), ids=WITH_SETTINGS | BARE)
def test_the_same_samples_however_they_are_saved(take, curves, content):
    take(content)
    assert curves() == FORCE


@pytest.mark.parametrize("content", WITH_SETTINGS.values(), ids=WITH_SETTINGS)
def test_samples_with_settings_are_never_turned_into_tests(campaign, write, content):
    with pytest.raises(FileError, match='test="ID"'):
        campaign.import_file(write(content))


@pytest.mark.parametrize(
    "table",
    [
        "test,outcome\n1,pass\n2,fail\n",
        "date,gap [mm]\n2026-03-02,1\n2026-03-03,2\n",
        "Sample,gap [mm]\n1,1.5\n2,2.5\n",
        "No.,time [h],gap [mm]\n1,10,1\n2,20,2\n",
        "time [h],defects\n10,1\n20,0\n",
        "date,time,gap [mm]\n2026-03-02,09:00,1\n2026-03-02,14:10,2\n",
        "pressure [bar],gap [mm]\n100,1\n150,2\n",
    ],
)
def test_a_test_log_under_settings_is_still_a_test_log(campaign, write, table):
    result = campaign.import_file(write(f"Valve trials\nRig: 4\n\n{table}"))
    assert (result.shape, result.added) == ("test log", 2)


def test_settings_are_named_and_a_footer_is_noticed(take):
    result = take(f"Width,12.5,mm\nGain: 4\n{TABLE}Samples,3\n")
    assert "settings and remarks: Width = 12.5 mm, Gain = 4, Samples = 3" in result.reading
    assert any("Samples = 3" in notice for notice in result.notices)


@pytest.mark.parametrize(
    ("content", "outcome"),
    [(f"Result: FAIL\n{TABLE}", "fail"), (f"{TABLE}Prüfergebnis,NOK\n", "fail"), (f"Stop on,fail\n{TABLE}", "pass")],
)
def test_a_failure_stated_among_the_settings_counts(take, campaign, content, outcome):
    take(content)
    assert campaign.test("T1").outcome == outcome


@pytest.mark.parametrize("names", ["x-axis,1,2", ",1,2"])
def test_numbered_channels_keep_their_units(take, curves, names):
    take(f"{names}\nsecond,Volt,VDC\n0,1,2\n1,3,4\n")
    assert curves() == {"1 [V] / s": [(0, 1), (1, 3)], "2 [V] / s": [(0, 2), (1, 4)]}


@pytest.mark.parametrize("first", ["A1,FAIL", "A,spare", "(spare),worn", "A1,N/A"])
def test_a_row_of_data_is_not_taken_for_units(campaign, write, first):
    log = write(f"Board,Mark,gap [mm]\n{first},\nA2,worn,2\nA3,worn,3\n")
    reading = campaign.import_file(log, map={"test": "Board", "notes": "Mark"}, dry_run=True).reading
    assert 'column "Mark": notes' in reading
    assert 'column "Board": test' in reading


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        (["00:00:00", "30:00:00", "130:00:00"], [0, 30, 130]),
        (["22:00:00", "06:00:00", "14:00:00", "22:00:00", "06:00:00"], [0, 8, 16, 24, 32]),
        (["11:00 PM", "12:00 AM", "1:00 AM"], [0, 1, 2]),
        (["0d 12:00:00", "1d 12:00:00"], [0, 24]),
    ],
)
def test_times_past_a_day(take, curves, times, hours):
    take("time,F [N]\n" + "".join(f"{time},1\n" for time in times))
    assert curves() == {"F [N] / s": [(3600 * hour, 1) for hour in hours]}


@pytest.mark.parametrize(
    ("content", "found"),
    [
        ("Sample rate,10 Hz\nFrequency [Hz],A [g]\n1e9,1\n2e9,2\n", {"A [g] / Hz": [(1e9, 1), (2e9, 2)]}),
        ("load [N],rise [ms]\n10,1\n20,2\n", {"rise [ms] / N": [(10, 1), (20, 2)]}),
        ("U [V],I [A]\n5,2\n5,1\n", {"U [V] /": [(None, 5), (None, 5)], "I [A] /": [(None, 2), (None, 1)]}),
        ("Sample rate,2 Hz\nInterval,1 s\nF [N]\n2\n1\n", {"F [N] /": [(None, 2), (None, 1)]}),
    ],
)
def test_what_is_not_a_time_is_not_taken_for_one(take, curves, content, found):
    take(content)
    assert curves() == found


@pytest.mark.parametrize("content", ["F [N]\n2\n1\n", "Scan,F [N]\n1,2\n2,1\n"])
def test_a_curve_with_no_time_gets_a_notice(take, content):
    assert any("No time or position" in notice for notice in take(content).notices)


@pytest.mark.parametrize(
    ("names", "found"),
    [
        ("U (V),U (V)", ["U [V] / s", "U 2 [V] / s"]),
        ("U [V],U [mV]", ["U [V] / s", "U 2 [mV] / s"]),
        ("U (V),U (mV)", ["U (V) [V] / s", "U (mV) [mV] / s"]),
        ("I (A),I (C)", ["I (A) [] / s", "I (C) [] / s"]),
        ("U,U\ns,V,A", ["U [V] / s", "U 2 [A] / s"]),
    ],
)
def test_channels_of_one_name_are_two_characteristics(take, curves, names, found):
    take(f"time [s],{names}\n0,1,2\n")
    assert curves() == dict(zip(found, [[(0, 1)], [(0, 2)]], strict=True))


def test_a_repeated_name_cannot_escape_its_limits(take, limit):
    limit("U", "V", upper=5)
    with pytest.raises(FileError, match='more than one channel is called "U"'):
        take("time [s],U [V],U [V]\n0,1,9\n")


def test_further_channels_in_later_blocks(take, curves):
    take("time,F [N]\n08:00:00,1\n08:00:01,2\n\nSecond card\ntime,p [bar]\n08:00:00,3\n08:00:02,4\n")
    assert curves() == {"F [N] / s": [(0, 1), (1, 2)], "p [bar] / s": [(0, 3), (2, 4)]}


def test_blocks_under_one_header_go_by_their_sources(take, curves):
    take("Channel,CH1\ntime [s],U [V]\n0,1\n1,2\nChannel,CH2\ntime [s],U [V]\n0,3\n1,4\n")
    assert curves() == {"CH1 U [V] / s": [(0, 1), (1, 2)], "CH2 U [V] / s": [(0, 3), (1, 4)]}


def test_channels_side_by_side_each_with_its_settings(take, curves):
    take("Source,A,,0,1,,Source,B,,0,3\nX Unit,s,,1,2,,X Unit,s,,2,4\n")
    assert curves() == {"A [] / s": [(0, 1), (1, 2)], "B [] / s": [(0, 3), (2, 4)]}


def test_rows_wider_than_the_header(take, curves):
    result = take("time [s],F [N]\n0,1.5,7\n1,2.5,8\n")
    assert curves() == {"F [N] / s": [(0, 1.5), (1, 2.5)], "column 3 [] / s": [(0, 7), (1, 8)]}
    assert any("wider" in notice for notice in result.notices)


def test_samples_that_begin_with_a_word_are_kept(take, curves):
    take("step,time [s],F [N]\nidle,0,1.5\n1,0.5,2.5\nend,1,4\n")
    assert curves()["F [N] / s"] == FORCE["F [N] / s"]


@pytest.mark.parametrize(
    "code", ["9.9E+37", "-9.9E37", "9.91E+37", "OVLD", "+OVER", "OL", "BURNOUT", "-------", "Open"]
)
@pytest.mark.parametrize("side", [{"lower": 0}, {"upper": 100}], ids=["lower", "upper"])
def test_a_code_for_no_reading_passes_no_limit(take, limit, campaign, code, side):
    limit("T", "°C", **side)
    result = take(f"time [s],T [°C]\n0,20\n1,{code}\n2,21\n")
    assert [m.verdict for m in campaign.measurements("T")] == ["pass", "fail", "pass"]
    assert campaign.test("T1").outcome == "fail"
    assert any("no reading at row 3" in notice for notice in result.notices)


def test_a_channel_that_is_all_overload_is_still_a_channel(take, curves):
    take("time [s],F [N],R,valve\n0,1,OL,open\n1,2,OL,open\n")
    assert curves() == {"F [N] / s": [(0, 1), (1, 2)], "R [] / s": [(0, None), (1, None)]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Rig,4\n\nTime,F\ns,N\n0,1\n1,two\n2,3\n", 'row 6, column "F \\[N\\]"'),
        ("Rig,4\ntime [s],F [N]\n0,1\nl,99\n2,3\n", 'row 4, column "time'),
        ("time [s],F [N]\n0,1\n\ntime [s],F [N]\n1,1\n,2\n", "row 6.*missing"),
        ("time [s],F [N]\n0,1\n#N/A,99\n", "row 3.*#N/A"),
        ("point,gap [mm]\nA,9\n1,2\n2,3\n", 'row 2, column "point"'),
        ("Width,12,mm\nGain,4\nTime,F\ns,N\n", "a header but no rows"),
        ("Länge,6,,0.0,0.4\nTakt,1,,0.1,0.8\n,,,0.2,0.6\n", "no header"),
        ("time [s],F [N]\n0,1,5\n1,2,5\n", "has 3 cells"),
        ("U [V],I [A]\n0,1.5,7\n1,2.5,8\n", "The first may be the one with no name"),
        ("time,F [N]\n12:58:00,1\n12:59:00,1\n01:00:00,1\n", "row 4.*goes back"),
        ("Rig,4\nTime,F [N]\n26/04/17 08:00:00,1\n26/04/17 08:00:01,1\n", "date_order="),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(take, content, message):
    with pytest.raises(FileError, match=message):
        take(content)


def test_a_time_with_limits_places_the_samples_and_is_judged(take, limit, campaign, curves):
    limit("Zeit", "s", upper=0.7)
    take("F [N],Zeit [s]\n1.5,0\n2.5,0.5\n4,1\n")
    assert (curves()["F [N] / s"], campaign.test("T1").outcome) == (FORCE["F [N] / s"], "fail")


def test_a_note_of_two_lines_is_kept_whole(take, campaign):
    take('time,F [N],notes\n0,1,"a\nb"\n1,2,\n2,3,\n3,4,\n')
    assert campaign.test("T1").notes == "a\nb"


def test_a_unit_on_record_as_a_label_is_kept(take, limit, curves):
    limit("U", "VDC", upper=5)
    take("time [s],U [VDC]\n0,1\n")
    assert curves() == {"U [VDC] / s": [(0, 1)]}


def test_a_folder_gives_instruments_files(campaign, write):
    for ending in ("lvm", "tdms", "eng", "TRA", "tdms_index"):
        folder = write(f"time [s],{ending} [N]\n0,1\n", f"in/a.{ending}").parent
    assert [result.file for result in campaign.import_files(folder, test="T1")] == ["a.eng", "a.lvm", "a.tdms", "a.TRA"]
