"""Recognise titles such as "Job", "Due date" and "Total", in about a dozen languages.

A title may give a column its role, with a notice. It never causes a job to be dropped.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from bbeda_core.reading.choices import Axis


@lru_cache(4096)
def _words(name: str) -> tuple[str, ...]:
    name = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", " ", name).replace("№", " no ")
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)\bm/c\b", "mc", name))
    letters = unicodedata.normalize("NFKD", re.sub(r"\bset[- _]up", "setup", name.casefold()))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"\d+|[^\W\d_]+", bare))


def words(name: str) -> tuple[str, ...]:
    """Lower-case words and numbers, without accents and without what stands in brackets."""
    return _words(name[:300])


def _set(text: str) -> frozenset[str]:
    return frozenset(_words(text))


_JOB = _set(
    """j job jobs njobs task tasks order orders workorder wo ticket auftragsnummer auftragsnr
    artikel part parts product products item items lot batch sku auftrag aufträge aufgabe produkt
    tâche tâches travail travaux produit commande pièce trabajo trabajos tarea tareas pedido
    producto tarefa tarefas trabalho produto lavoro lavori commessa zadanie zadania zlecenie úloha
    zakázka taak iş işler pekerjaan работа работы задание задача деталь заказ εργασία 工件 作业
    作業 任务 订单 ジョブ 仕事 작업 مهمة وظيفة"""
)
_MACHINE = _set(
    """m mc mach machine machines nmachines stage stages station stations workstation ws op
    operation operations step process processor resource maschine maschinen stufe máquina máquinas
    maq etapa estación poste étape macchina macchine maszyna maszyny stroj makine makina mesin
    maskin машина машины станок станки операция м μηχανή 机器 機器 机床 设备 工序 機械 マシン 工程
    기계 설비 آلة"""
)
_IDENTITY = _set(
    """id no nr n num nb number name index idx code label ref lp pos unnamed nummer numer numéro
    nom nombre nome nazwa номер имя название 编号 序号 名称 番号 名前 번호 이름"""
)
_TIME = _set(
    """time times processing proc duration durations p pt t zeit dauer temps durée tiempo duración
    tempo czas время 时间 加工时间 時間 시간 ms s sec min minutes h hours"""
)
_FILLER = _TIME | _set("of on per the in at de j i job jobs machine work all row column")
_TOTAL = _set(
    """total totals subtotal sum sums summe gesamt gesamtzeit somme suma soma somma totale totaal
    razem celkem toplam jumlah итого всего сумма σύνολο σ
    合计 总计 总和 合計 總計 計 합계 المجموع"""  # noqa: RUF001
)
_SUMMARY = _TOTAL | _set(
    """grand average avg mean median min max minimum maximum std makespan cmax sequence permutation
    solution best optimal optimum mittelwert moyenne promedio média średnia среднее 平均"""
)
# One of these anywhere in a title decides; of the next, the whole title must be made.
_DUE = _set(
    """due duedate duedates deadline deadlines termin liefertermin fälligkeit fällig frist échéance
    délai vencimiento plazo prazo scadenza teslim срок дедлайн 交货期 交期 截止日期 截止时间 納期
    납기 납기일"""
)
_PRIORITY = _set("priority priorität priorité prioridad prioridade priorytet приоритет 优先级")
_DETAILS = {
    "release": _set("release releases ready arrival"),
    "weight": _set("weight weights gewicht poids peso waga вес 权重"),
    "due": _set("dd entrega lieferdatum limite"),
    "family": _set("family families familie famille familia cluster"),
    "ignore": _set(
        """date dates quantity qty cost price profit penalty tardiness lateness slack completion
        rank position note notes comment comments remark remarks description customer datum menge
        fecha 备注 demand size units lead stückzahl anzahl cantidad quantité quantidade количество
        数量"""
    ),
}
_IN_DETAILS = _FILLER.union(*_DETAILS.values(), _set("delivery order start batch lot product part"))
_SYMBOLS = {"d": "due", "w": "weight", "r": "release"}
SETUP = _set("setup setups changeover changeovers rüstzeit rüstzeiten")
DOUBTFUL = SETUP | _set("delivery start end capacity speed pcs pieces stk adet")
_ABOUT_THE_FILE = _set(
    """instance problem dataset example case version date created exported generated author source
    seed makespan cmax best optimum optimal opt upper lower ub lb sequence permutation solution
    note notes page"""
)
_NO_VALUE = re.compile(r"(?i)n/?a|nan|null|none|nil|inf(inity)?|tbd|x|true|false|#\D.*|=.*|\W*")


def other(axis: Axis) -> Axis:
    return "machines" if axis == "jobs" else "jobs"


def word_axis(word: str) -> Axis | None:
    return "jobs" if word in _JOB else "machines" if word in _MACHINE else None


def member_of(name: str) -> Axis | None:
    """The kind of thing that a name such as J3, "Time on machine B" or "Milling machine" is."""
    said = list(words(name))
    while len(said) > 2 and (said[0] in _FILLER or said[0] in _IDENTITY) and not word_axis(said[0]):
        said.pop(0)
    said = [word for place, word in enumerate(said) if not (place == 1 and word in ("no", "nr"))]
    if len(said) < 2 or axis_of(name):
        return None
    if re.fullmatch(r"\d+|\w|[ivx]+", said[1]) and word_axis(said[0]):
        return word_axis(said[0])
    return "machines" if said[-1] in ("machine", "station", "stage") else None


def members_of(names: Sequence[str]) -> Axis | None:
    """The kind of most of the names."""
    kinds = [member_of(name) for name in names[:50]]
    return next((kind for kind in kinds if kind and 2 * kinds.count(kind) > len(kinds)), None)


def axis_of(title: str) -> Axis | None:
    """What a title such as "Job", "Machine no." or "Job / machine" says is listed under it."""
    said = [word for word in words(title) if word not in ("i", "of", "de", "work")]
    kinds = [word_axis(word) for word in said if word not in _IDENTITY]
    return kinds[0] if kinds and all(kinds) else None


def names_things(title: str) -> bool:
    """Whether the title stands over names or numbers of rows, such as "Job", "ID" or "#"."""
    said = words(title)
    return (
        title == "#" or said[:1] == ("unnamed",) or bool(axis_of(title)) or only(title, _IDENTITY)
    )


def only(title: str, vocabulary: frozenset[str], also: frozenset[str] = frozenset()) -> bool:
    """Whether the title has a word of the vocabulary, and no other but those of `also`."""
    said = set(words(title))
    return bool(said & vocabulary) and said - vocabulary <= also


def is_about(title: str, vocabulary: frozenset[str]) -> bool:
    return only(title, vocabulary, _FILLER)


def is_time(title: str) -> bool:
    return is_about(title, _TIME)


def is_summary(name: str) -> bool:
    if name == "∑" or only(name, _TOTAL, _SUMMARY | _MACHINE | _IN_DETAILS | {"load"}):
        return True
    return is_about(name, _SUMMARY)


def detail_of(title: str) -> str:
    """The role that a title suggests for something known about a job that is not a time."""
    said = set(words(title))
    if member_of(title):
        return ""
    if re.fullmatch(r"[dwr](_?j)?", title):
        return _SYMBOLS[title[0]]
    if is_summary(title) or said & _TOTAL or said & _PRIORITY:
        return "ignore"
    if said & _DUE or (said <= _IN_DETAILS and said >= {"delivery", "date"}):
        return "due"
    return next((role for role, own in _DETAILS.items() if only(title, own, _IN_DETAILS)), "")


def is_about_the_file(cell: str) -> bool:
    return bool(set(words(cell)[:1]) & _ABOUT_THE_FILE)


def is_failed_time(cell: str) -> bool:
    """What people and programs write where a time is not known."""
    return bool(_NO_VALUE.fullmatch(cell))


def stem(name: str) -> str:
    """What the names of a series share: J1 and J2, or A and B."""
    return re.sub(r"\d+|\b\w\b", "#", name[:300].casefold().rstrip(":"))
