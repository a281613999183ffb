"""A life from a file or from the record, survivors among strengths, and an S–N curve."""

import math

import pytest
from pytest import approx

import tracker
from tracker import InputError
from tracker.assess import distribution, fit_life

PLAIN = "time,failed | 410,1 | 655,1 | 790,1 | 1000,0 | 1000,0"
EXPECTED = [410, 655, 790, 1000, 1000], [1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    "table",
    [
        PLAIN,
        "Hours;State F or S;Qty | 410,0;F;1 | 655;F;1 | 790;F;1 | 1000;S;2",
        "Life [h],Censored | 410,no | 655,no | 790,no | 1000,yes | 1000,yes",
        "Cycles to failure,Run-out | 410, | 655, | 790, | 1000,x | 1000,x",
        "Unit,Age,Status | A,410,Failed | B,655,Failed | C,790,Failed | D,1000,still running | E,1000,Suspended",
        "Time to failure | 410 | 655 | 790 | >1000 | 1000+",
        "time,Ergebnis,No. of units | 410,Ausfall,1 | 655,Ausfall,1 | 790,Ausfall,1 | 1000,läuft,2",
        "time,status,failures,count | 410,F,1,1 | 655,F,,1 | 790,F,1,1 | 1000,S,0,2",
        "last_good,found_failed,count | 410,410,1 | 655,655,1 | 790,790,1 | 1000,,2",
    ],
)
def test_every_way_to_mark_survivors_gives_the_same(life, table):
    assert life("", table).b10 == fit_life(*EXPECTED).b10


@pytest.mark.parametrize(
    ("keys", "table", "cause"),
    [
        ("", "time,failed | 410,1 | -5,0", 'row 3, column "time": an age is'),
        ("", "time,failed | 410,1 | 500, | 600,0", "row 3.*does not say whether"),
        ("", "time,status | 410,1 | 500,0", "Write F or S"),
        ("", "time,mode | 410,seal | 500,none", "nothing says which units failed"),
        ("", "time,flag | 410,a | 500,b", "nothing says which units failed"),
        ("", "time,failed,count | 410,1,1 | 500,0,", "count is missing"),
        ("", "last_good,found_failed | 0,100 | 300,200", "row 3.*before it was last good"),
        ("", "hours,status,failures | 900,running,2 | 900,running,0", "row 2.*counts more failures"),
        ("", "hours,result,defects | 100,fail,1 | 900,pass,1", "row 3.*counts more failures"),
        ("", "hours,status,failures | 100,F,5 | 900,S,0", "row 2.*counts more failures"),
        ("", "article,time,failed | A,10,1 | A,20,1", "several rows"),
        ('mode = "seel"', "time,failed,mode | 10,1,seal | 20,1,gear", 'Did you mean "seal"'),
        ('stress = { name = "T", law = "arrhenius", use = 1 }', "time,failed,T | 1,1,5 | 2,1,6", "needs a temperature"),
        ('at = 1\nstress = { name = "V", law = "power" }', "time,failed,V | 1,1,5 | 2,1,6", "stress in use"),
        ('age = "cycles"', PLAIN, "does not go with"),
    ],
)
def test_a_doubtful_file_is_refused(life, keys, table, cause):
    with pytest.raises(InputError, match=cause):
        life(keys, table)


def test_another_mode_suspends_a_unit_and_an_unnamed_one_does_not(life):
    found = life('mode = "seal"', "time,failed,mode | 410,1,seal | 655,1,Seal | 790,1, | 1000,1,gear | 1000,0,")
    assert found.b10 == fit_life(*EXPECTED).b10


@pytest.mark.parametrize(("other", "sound"), [("seals", False), ("Sael", False), ("gear", True)])
def test_a_mode_that_is_named_nearly_as_the_one_asked_for_is_not_left_out_in_silence(life, other, sound):
    table = f"time,failed,mode | 410,1,seal | 655,1,Seal | 790,1,seal | 900,1,{other} | 1000,0,"
    assert life('mode = "seal"', table).sound == sound


@pytest.mark.parametrize(
    ("remark", "sound"),
    [
        ("bearing seized", False),
        ("FAIL", False),
        ("no leak; cracked at 400 h", False),
        ("no cracks", True),
        ("did not fail", True),
        ("oil changed", True),
    ],
)
def test_a_survivor_whose_remark_tells_of_a_failure_is_not_sound(life, remark, sound):
    assert life("", f"time,failed,notes | 410,1,seized | 655,1, | 790,1, | 1000,0,{remark} | 1000,0,").sound == sound


def test_the_age_may_have_a_unit(life):
    assert life('at = "2 days"', PLAIN.replace("time", "time [h]")).reliability == life("at = 48", PLAIN).reliability


@pytest.fixture
def rig(db):
    """Five articles, whose lives against the seal are those of EXPECTED."""
    rig = db.create_campaign("rig")
    for article, hours in zip("ABCDE", (400, 600, 700, 500, 300), strict=True):
        rig.log(article=article, duration=hours, outcome="pass", measurements={"cycles": hours * 10})
    for article, hours, at in (("A", 100, 10), ("B", 55, None), ("C", 500, 90)):
        test = rig.log(article=article, duration=hours, outcome="fail", measurements={"cycles": hours * 10})
        rig.add_defect(f"Seal {article}", test=test.id, time=at, component="seal")
    gear = rig.log(article="D", duration=500, outcome="fail", measurements={"cycles": 5000})
    rig.add_defect("Tooth", test=gear.id, component="gear")
    rig.log(article="E", duration=700, outcome="running", measurements={"cycles": 7000})
    rig.void(rig.log(article="E", duration=9000, outcome="pass").id, reason="Mistyped")
    return rig


def test_from_the_record_a_life_adds_up_an_article_s_tests_until_its_failure(life, rig):
    assert life('component = "seal"').b10 == fit_life(*EXPECTED).b10
    assert life('defect = ["Seal A", "Seal B", "Seal C"]').b10 == fit_life(*EXPECTED).b10
    assert life('component = "seal"\nage = "cycles"').b10.value == approx(10 * fit_life(*EXPECTED).b10.value)
    assert (life().failures, life().suspensions) == (4, 1)


def test_a_failure_that_says_nothing_of_itself_counts_for_any_mode(life, rig):
    rig.log(article="F", duration=50, outcome="fail")
    assert (life('component = "seal"').failures, life('defect = "Tooth"').failures) == (4, 2)


def test_a_failure_with_no_label_is_not_filtered_out(life, db):
    rig = db.create_campaign("rig")
    rig.log(article="A", duration=900, outcome="pass", kind="endurance")
    rig.log(article="B", duration=100, defects=1)
    rig.log(article="C", duration=1, defects=1, kind="drop")
    assert life('test_kind = "endurance"').failures == 1


def test_a_failure_with_no_age_is_refused(life, rig):
    rig.log(article="F", outcome="fail")
    with pytest.raises(InputError, match="has no age"):
        life()


def test_a_defect_with_no_time_in_a_test_that_runs_on_came_somewhere_in_it(life, rig):
    rig.log(article="G", duration=800, outcome="running", defect="Noise")
    ages, failed = [410, 655, 790, 1000, 1000, 800], [1, 1, 1, 1, 0, 1]
    assert life().b10 == fit_life(ages, failed, last_good=[math.nan] * 5 + [0]).b10


LIVES = [610, 820, 905, 1010], [880, 950, 1000, 1040, 1080, 1100, 1150, 1200]
PROOFS = [143, 146, 148.5], [150.2, 151, 149.6, 152.1, 150.7, 153, 149.9, 151.5, 154]


@pytest.fixture
def strength(db, write):
    def strength(values, keys, stress="stress = { mean = 120, sd = 3 }", kind="stress-strength"):
        if "rig" not in db:
            rows = [f"{word},{x}" for word, some in zip(("fail", "pass"), values, strict=True) for x in some]
            db.create_campaign("rig").import_file(write("\n".join(["outcome,burst [MPa]", *rows])))
        text = f"{stress}\n[strength]\n" if kind == "stress-strength" else "lower = 100\n"
        study = f'kind = "{kind}"\ncampaign = "rig"\n{text}characteristic = "burst"\n{keys}'
        return tracker.assess_study(write(study, "s.toml"), database=db)

    return strength


@pytest.mark.parametrize(
    ("values", "law", "stress", "failure"),
    [(PROOFS, "normal", "{ mean = 120, sd = 3 }", 1.372e-5), (LIVES, "weibull", '"300 MPa"', 0.002252)],
)
def test_survivors_are_censored_as_in_scipy_s_fit_and_must_be_marked(strength, values, law, stress, failure):
    marked, unmarked = (
        strength(values, f'distribution = "{law}"\n{keys}', f"stress = {stress}") for keys in ('survivors = "pass"', "")
    )
    assert (marked.failure_probability, marked.sound) == (approx(failure, rel=1e-3), True)
    assert marked.reliability.lower < marked.reliability.value
    assert (unmarked.sound, 'say survivors = "pass"' in unmarked.notes[0]) == (False, True)


def test_a_study_may_say_that_all_broke(strength):
    found = strength(PROOFS, 'survivors = "none"')
    assert (found.sound, found.strength.mean) == (True, approx(sum(map(sum, PROOFS)) / 12))


@pytest.mark.parametrize(("keys", "sound"), [("", False), ('survivors = "none"', True)])
def test_a_tolerance_study_of_survivors_is_not_sound_either(strength, keys, sound):
    assert strength(PROOFS, keys, kind="tolerance").sound == sound


def test_a_reading_over_a_bound_is_a_survivor_as_is_a_listed_one(strength, write):
    logged = strength(([], [*PROOFS[0], *(f">{x}" for x in PROOFS[1])]), "")
    text = 'kind = "stress-strength"\nstress = { mean = 120, sd = 3 }\n[strength]\n'
    text += f"values = {PROOFS[0]}\nsurvivors = {PROOFS[1]}"
    assert logged.reliability == tracker.assess_study(write(text, "v.toml")).reliability
    assert logged.failure_probability == approx(1.372e-5, rel=1e-3)


def test_survivors_alone_give_no_strength(strength):
    with pytest.raises(InputError, match="at least two specimens must have broken"):
        strength(([], PROOFS[1]), 'survivors = "pass"')


COUPONS = "stress [ksi],cycles,status | 58,31000,F | 58,52000,F | 44,240000,F | 44,150000,F | 32,1400000,F | 32,2e6,S"
SN = 'distribution = "lognormal"\nstress = { name = "stress", law = "power" }\n'


def test_fatigue_takes_a_curve_fitted_to_logged_tests(life, db, write):
    db.create_campaign("rig").import_file(write(COUPONS.replace(" | ", "\n")))
    curve = life(SN + 'age = "cycles"').sn
    assert curve == life(SN, COUPONS).sn
    in_mpa = distribution("constant", value=1, unit="ksi").to("MPa").mean
    stated = f"sn = {{ c = {curve.c * in_mpa**curve.k}, k = {curve.k} }}\nscatter = {curve.scatter}"
    one, other = (
        tracker.assess_study(
            write(f'kind = "fatigue"\nspectrum = [[20, 90], [100, 90]]\nrequired_life = 9000\n{sn}', "f.toml")
        )
        for sn in ('sn = { study = "life.toml" }', stated)
    )
    assert (one.life_seconds, one.failure_probability) == approx((other.life_seconds, other.failure_probability))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("stress [MPa],hours", "in plain cycles"),
        ("stress [MPa],life [kcycles]", "in plain cycles"),
        ("stress,cycles", "its stress has no unit"),
    ],
)
def test_fatigue_refuses_a_curve_whose_units_it_cannot_tell(life, write, header, cause):
    life(SN, COUPONS.replace("stress [ksi],cycles", header))
    with pytest.raises(InputError, match=cause):
        tracker.assess_study(
            write('kind = "fatigue"\nspectrum = [[20, 9], [90, 9]]\nsn = { study = "life.toml" }', "f.toml")
        )


@pytest.mark.parametrize("keys", ["", "shape = 2", 'distribution = "lognormal"'])
def test_the_probability_plot_is_drawn(life, tmp_path, keys):
    found = life(keys, PLAIN)
    assert [len(line.x) for line in found.plots[0].lines[:2]] == [3, 1]
    assert b"<svg" in tracker.plot_study(found, tmp_path / "life.svg").read_bytes()


@pytest.mark.parametrize(("title", "sound"), [("Bearing seizure", False), ("Bearing worn", True)])
def test_a_defect_that_is_named_nearly_as_the_one_asked_for_is_not_left_out_in_silence(life, db, title, sound):
    rig = db.create_campaign("rig")
    for n, defect in enumerate(("Bearing seized", "Bearing seized", "Bearing seized", title)):
        rig.log(article=f"S{n}", duration=400 + 150 * n, outcome="fail", defect=defect)
    assert life('defect = "Bearing seized"').sound == sound
