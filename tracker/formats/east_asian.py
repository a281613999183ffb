"""Tells Chinese, Japanese and Korean code pages apart on a few words, by how common their characters are.

Each standard puts its everyday characters in a block of their own. Text in one code page, read as another, falls
outside that block or on its rarer characters.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class _CodePage:
    name: str
    standard: str  # the narrower encoding whose blocks are meant
    everyday: range  # of two-byte codes
    frequent: str  # in general, and on a test floor


_PAGES = (
    _CodePage(
        "gb18030", "gb2312", range(0xB0A1, 0xD7FA),
        "的一是不了在有中大为上个以要时来用生到作地于出分对成会可主发年动同工也能下过子产种面而方后多定行法所得经"
        "三之进等部度电力里如水化高自二理起小物现实加量都两体制机当使点从本去性好应开合还因由其前外天日间全表形"
        "相各重新线内数正心反明原又利比或但质气第向道变条只没结解问建月公无系很情最代已通并提直题程展五果料位入常"
        "文总次品式设及管特件长求头基边流路级少图接知较将组见计别手角期根运指强放决被干必先回任取据处色门光即保北"
        "造规热领海口导器压温测试验检格失败故障缺陷损坏泄漏密封圈裂纹断松振噪声短阀泵轴承磨螺栓焊超差异良编号名称"
        "值单备注样阻源转速扭矩寿命疲劳腐蚀油板弹簧卡死低",
    ),
    _CodePage(
        "cp932", "cp932", range(0x889F, 0x9873),
        "日一人年大十二本中長出三時行見月分後前生五間上東四今金九入学高円子外八六下来気小七山話女北午百書先名川千水"
        "半男西電校語土木聞食車何南万毎白天火右左試験検査合格不良故障欠陥破損漏亀裂断線異常音振動温度圧力測定値結果"
        "番号品部位単備考正摩耗変形腐短絡接触抵抗流回転速寸法差発熱軸受弁油",
    ),
    _CodePage(
        "cp949", "euc_kr", range(0xB0A1, 0xC8FF),
        "이다는의에가을하고지한로기서은사도를자대리어수시인으나일정아그해구부있적전들상보제주것게과만장라여성스소동"
        "내원국우화비경조면마위문신공요연거계오무세관개생학미방중치실유모회용선행분러간진안발재물단결통체없않음됨함"
        "험합격불량패누설균열파손온압력측값품번호검압류저항진변형모터밸브펌프베링씰밀봉락접촉초족작출속축볼트풀림",
    ),
    _CodePage(
        "big5", "big5", range(0xA440, 0xC67F),
        "的一是不了在有中大為上個以要時來用生到作地於出分對成會可主發年動同工也能下過子產種面而方後多定行法所得經"
        "三之進等部度電力如水化高自二理起小物現實加量都兩體制機當使點從本去性好應開合還因由其前外天日間全表形"
        "相各重新線內數正心反明原又利比或但質氣第向道變條只沒結解問建月公無系很情最代已通並提直題程展五果料位入常"
        "文總次品式設及管特件長求頭基邊流路級少圖接知較將組見計別手角期根運指強放決被必先回任取據處色門光即保"
        "造規熱口導器壓溫測試驗檢格失敗故障缺陷損壞洩漏密封圈裂紋斷鬆振噪聲短閥泵軸承磨螺栓焊超差異良編號名稱"
        "值單備註樣阻源轉速扭矩壽命疲勞腐蝕油板彈簧卡死低",
    ),
)  # fmt: skip
_KANA = re.compile("[ぁ-ヶー]")
_SIGNS = "、。，．・：；？！（）「」【】～－％℃°±×Ωμ　"
_FREQUENT, _EVERYDAY, _RARE = math.log(1 / 500), math.log(1 / 8_000), math.log(1 / 1_000_000)  # of one character


def likeliest(data: bytes, *, only_if_sure: bool) -> str | None:
    """None unless it reads as ordinary words in one of them. `only_if_sure` is for bytes that fit an alphabet too."""
    scores = {page.name: score for page in _PAGES if (score := _score(data, page)) is not None}
    best = max(scores, key=scores.__getitem__, default=None)
    least = (2 * _FREQUENT + _EVERYDAY) / 3 if only_if_sure else _EVERYDAY - 1
    return best if best and scores[best] >= least else None


def _score(data: bytes, page: _CodePage) -> float | None:
    """The mean log-likelihood of its characters. An accent before a Latin letter makes one character, never a word."""
    text = data.decode(page.name, errors="replace").removesuffix("\ufffd")  # a sample may end within a character
    if "\ufffd" in text or not re.search(r"[^\x00-\x7f]{2}|(?<![A-Za-z])[^\x00-\x7f](?![A-Za-z])", text):
        return None
    counts = Counter(char for char in text if char > "\x7f")
    return sum(count * _likelihood(char, page) for char, count in counts.items()) / counts.total()


def _likelihood(char: str, page: _CodePage) -> float:
    if char in page.frequent or char in _SIGNS or (page.name == "cp932" and _KANA.match(char)):
        return _FREQUENT
    return _EVERYDAY if int.from_bytes(char.encode(page.standard, errors="ignore")) in page.everyday else _RARE
