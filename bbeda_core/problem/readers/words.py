"""What the names of rows and columns say, in the languages that flow-shop files come in."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from bbeda_core.problem.readers.numbers import UNIT

Role = Literal["jobs", "machines"]


def words(name: str) -> list[str]:
    """Lower-case words and numbers, without accents and without what stands in brackets."""
    name = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", " ", name[:300]).replace("№", " no ")
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)\bm/c\b", "mc", name))
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"\d+|[^\W\d_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words(entry))


_JOB = _vocabulary(
    """j job jobs njobs task tasks order orders workorder wo ticket auftragsnummer
    auftragsnr artikel part parts product products item items lot batch sku auftrag aufträge
    aufgabe produkt tâche tâches travail travaux produit commande pièce trabajo trabajos
    tarea tareas pedido producto tarefa tarefas trabalho produto lavoro lavori commessa
    zadanie zadania zlecenie úloha zakázka taak iş işler pekerjaan работа работы задание
    задача деталь заказ εργασία 工件 作业 作業 任务 订单 ジョブ 仕事 작업 مهمة وظيفة"""
)
_MACHINE = _vocabulary(
    """m mc mach machine machines nmachines stage stages station stations workstation ws op
    operation operations step process processor resource maschine maschinen stufe máquina máquinas
    maq etapa estación poste étape macchina macchine maszyna maszyny stroj makine makina mesin
    maskin машина машины станок станки операция м μηχανή 机器 機器 机床 设备 工序 機械 マシン 工程
    기계 설비 آلة"""
)
_IDENTITY = _vocabulary(
    """id no nr n num nb number name index idx code label ref lp pos unnamed nummer numer
    numéro nom nombre nome nazwa номер имя название 编号 序号 名称 番号 名前 번호 이름"""
)
_TIME = _vocabulary(
    """time times processing proc duration durations p pt t zeit dauer temps durée tiempo duración
    tempo czas время 时间 加工时间 時間 시간"""
)
_FILLER = _TIME | _vocabulary("of on per the in at de j i job jobs machine work all row column")
_TOTAL = _vocabulary(
    """total totals subtotal sum sums summe gesamt gesamtzeit somme suma soma somma totale totaal
    razem celkem toplam jumlah итого всего сумма σύνολο σ
    合计 总计 总和 合計 總計 計 합계 المجموع"""  # noqa: RUF001
)
_SUMMARY = _TOTAL | _vocabulary(
    """grand average avg mean median min max minimum maximum std makespan cmax sequence
    permutation solution best optimal optimum mittelwert moyenne promedio média średnia
    среднее 平均"""
)
_DUE = _vocabulary(
    """due duedate duedates deadline deadlines priority termin liefertermin fälligkeit fällig frist
    priorität échéance délai priorité vencimiento plazo prioridad prazo prioridade scadenza
    priorytet teslim срок дедлайн приоритет 交货期 交期 截止日期 截止时间 优先级 納期 납기 납기일"""
)
_DETAIL = _vocabulary(
    """date dates dd release ready arrival weight weights quantity qty cost price profit
    penalty tardiness lateness slack completion rank position note notes comment comments
    remark remarks description customer datum gewicht menge poids peso fecha entrega waga
    вес 权重 备注 demand size units lead limite lieferdatum stückzahl anzahl cantidad quantité
    quantidade количество 数量"""
)
_DOUBTFUL = _vocabulary("setup changeover delivery start end capacity speed")
_ALSO_MACHINES = _vocabulary("label code batch")
_ABOUT_THE_FILE = _vocabulary(
    """instance problem dataset example case version date created exported generated author source
    seed makespan cmax best optimum optimal opt upper lower ub lb sequence permutation solution
    note notes page"""
)
_NO_VALUE = re.compile(r"(?i)n/?a|nan|null|none|nil|inf(inity)?|tbd|x|true|false|#.+|=.*|\W*")


def other(role: Role) -> Role:
    return "machines" if role == "jobs" else "jobs"


def word_role(word: str) -> Role | None:
    return "jobs" if word in _JOB else "machines" if word in _MACHINE else None


def member_role(name: str) -> Role | None:
    """The kind of thing that a name such as J3, "Time on machine B" or "Milling machine" is."""
    said = words(name)
    while len(said) > 2 and said[0] in _FILLER | _IDENTITY and not word_role(said[0]):
        said.pop(0)
    said = [word for place, word in enumerate(said) if not (place == 1 and word in ("no", "nr"))]
    if len(said) < 2 or axis_role(name):
        return None
    if re.fullmatch(r"\d+|\w|[ivx]+", said[1]) and word_role(said[0]):
        return word_role(said[0])
    return word_role(said[-1]) if said[-1] in ("machine", "station", "stage") else None


def members_role(names: Sequence[str]) -> Role | None:
    """The role of most of the names."""
    roles = [member_role(name) for name in names[:50]]
    return next((role for role in roles if role and 2 * roles.count(role) > len(roles)), None)


def axis_role(name: str) -> Role | None:
    """What a title such as "Job", "Machine no." or "Job / machine" says is listed under it."""
    said = words(name)
    if all(
        word_role(word) or word in _IDENTITY or word in ("i", "of", "de", "work") for word in said
    ):
        return next(filter(None, map(word_role, said)), None)
    return None


def names_things(title: str) -> bool:
    """Whether the title stands over names or numbers of rows, such as "Job", "ID" or "#"."""
    said = words(title)
    if said[:1] == ["unnamed"] or title == "#":
        return True
    return bool(axis_role(title)) or (bool(said) and set(said) <= _IDENTITY)


def is_time(title: str) -> bool:
    said = set(words(title))
    return bool(said & _TIME or is_unit(title)) and all(w in _FILLER or is_unit(w) for w in said)


def is_numbered_time(title: str) -> bool:
    said = words(title)
    return len(said) == 2 and said[0] in _TIME and said[1].isdecimal()


def is_unit(cell: str) -> bool:
    return bool(re.fullmatch(rf"(?i)[(\[].*[)\]]|(in )?({UNIT}|units?)\.?", cell))


def is_summary(name: str) -> bool:
    """A row or column computed from the others."""
    said = set(words(name))
    if name == "∑" or (
        said & _TOTAL and said <= _SUMMARY | _FILLER | _MACHINE | _DETAIL | {"load"}
    ):
        return True
    return bool(said & _SUMMARY) and said <= _SUMMARY | _FILLER


def is_detail(name: str) -> bool:
    """Something known about a job that is not its time on a machine."""
    said = set(words(name))
    if member_role(name):
        return False
    if (
        is_summary(name)
        or said & (_DUE | _TOTAL)
        or name in ("dj", "d_j", "wj", "w_j", "rj", "r_j")
    ):
        return True
    return bool(said & _DETAIL) and said <= _DETAIL | _FILLER | {
        "delivery",
        "order",
        "start",
        "batch",
        "lot",
    }


def may_be_detail(name: str) -> bool:
    """A name that a machine may have, but so may other numbers: Setup, Delivery."""
    said = set(words(name))
    return bool(said & _DOUBTFUL) and said <= _DOUBTFUL | _TIME


def may_be_machine(title: str) -> bool:
    """Whether a title that names things is also something done to them."""
    return title.casefold() in _ALSO_MACHINES


def is_total(name: str) -> bool:
    return is_summary(name) and bool(set(words(name)) & _TOTAL)


def is_about_the_file(cell: str) -> bool:
    return bool(set(words(cell)[:1]) & _ABOUT_THE_FILE)


def is_failed_time(cell: str) -> bool:
    """What people and programs write where a time is not known."""
    return bool(_NO_VALUE.fullmatch(cell))


def stem(name: str) -> str:
    """What the names of a series share: J1 and J2, or A and B."""
    return re.sub(r"\d+|\b\w\b", "#", name.casefold().rstrip(":"))
