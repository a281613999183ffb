"""Short files that are not UTF-8."""

import pytest

from tracker.domain.errors import InputError
from tracker.formats.encoding import decode

WORDS = {
    "gbk": ["密封圈泄漏", "外壳开裂", "电机过热", "接触不良", "漏油", "齿轮断齿", "合格"],
    "cp932": ["シール漏れ", "ねじの緩み", "亀裂", "絶縁不良", "モーター過熱", "合格"],
    "cp949": ["밀봉 누설", "균열 발생", "모터 과열", "접촉 불량", "합격", "나사 풀림"],
    "big5": ["密封圈洩漏", "外殼開裂", "馬達過熱", "接觸不良", "漏油", "合格"],
    "cp1251": ["Течь уплотнения", "трещина", "ОТКАЗ", "Обрыв", "ТЕЧЬ СЕДЛА", "износ", "НЕ ГОДЕН", "сбой"],
    "cp1252": ["Prüfstand", "größte Stufe", "20 °C", "5 µm²]", "Öl", "étanchéité", "it’s “OK”", "±5 °C", "Ação"],
    "cp1250": ["Siła", "pęknięcie złącza", "ciśnienie", "Materiał", "Měření", "netěsnost", "číslo", "hőmérséklet"],
    "cp866": ["Течь уплотнения", "трещина"],
    "koi8_r": ["Течь уплотнения", "трещина"],
}


@pytest.mark.parametrize(("encoding", "word"), [(name, word) for name, words in WORDS.items() for word in words])
def test_a_few_words_show_their_code_page(encoding, word):
    text = f"test,outcome,defect\nT1,fail,{word}\nT2,pass,\n"
    assert decode(text.encode(encoding))[0] == text


@pytest.mark.parametrize(
    "words", ["5 m³/h", "Nm³h", "Søren Genève", "cœur", "año", "você", "£5", "lunedì", "posições é"]
)
def test_western_words_are_not_taken_for_central_european(words):
    assert decode(f"test,notes\nT1,{words}\n".encode("cp1252"))[0] == f"test,notes\nT1,{words}\n"


def test_a_plan_in_two_encodings_names_a_way_out_that_it_has(db, write):
    with pytest.raises(InputError, match=r"line 3 is not utf-8\. Save it as UTF-8"):
        db.apply(write('[campaign]\nname = "c"\ntitle = "Prüfstand für Öl, größte '.encode() + b'20 \xb0C"', "p.toml"))


def test_values_that_were_read_in_the_wrong_code_page_are_replaced_and_not_doubled(campaign, write):
    file = write("test,Siła [N]\nT1,120\n".encode("cp1250"))
    campaign.import_file(file, encoding="cp1252")
    campaign.import_file(file, update=True)
    assert [len(campaign.measurements(name)) for name in ("Si³a", "Siła")] == [0, 1]
