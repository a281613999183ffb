"""Where a value was measured again in one test, only the last attempt counts."""

from tests.campaigns.qualification.reading import LEAK, concerns, result, verdict

HEADER = "test,characteristic,value,attempt,upper\n"


def test_an_earlier_attempt_is_kept_and_counts_for_nothing(plan, write):
    rig = plan(R1=LEAK)
    rig.import_file(write(HEADER + "T1,Leak,9,1,\nT1,Leak,2,2,\n"))
    assert [(m.value, m.superseded) for m in rig.test("T1").measurements] == [(9, True), (2, False)]
    assert [(m.value, m.verdict) for m in rig.measurements("Leak")] == [(2, "pass")]
    assert (rig.test("T1").out_of_tolerance, verdict(rig)) == ((), "met")
    rig.void("T1", reason="logged twice")
    assert "test:T1" not in concerns(rig)


def test_an_earlier_attempt_s_limit_shows_nothing(plan, write):
    rig = plan(R1=LEAK, leak="")
    rig.import_file(write(HEADER + "T1,Leak,2,1,5\nT1,Leak,9,2,\n"))
    assert verdict(rig) == "not-shown"


def test_a_study_reads_only_the_last_attempts(plan, write):
    write('kind = "tolerance"\ncharacteristic = "Leak"\n', "study.toml")
    rig = plan(R1='study = "study.toml"\nreliability = 0.99')
    rows = "".join(f"T{n},Leak,{value},2,\n" for n, value in enumerate((1.0, 1.2, 0.9, 1.1, 0.8), 1))
    rig.import_file(write(HEADER + "T1,Leak,90,1,\n" + rows))
    assert result(rig).reliability.lower > 0.99
