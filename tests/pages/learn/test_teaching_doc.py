"""Every link in docs/teaching.md opens what it promises, and every answer is true."""

import re
from dataclasses import replace
from itertools import pairwise, permutations
from urllib.parse import parse_qsl, urlsplit

import pytest

from bbeda_core import load_instance, solve
from bbeda_core.environment import APP_ROOT
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.lessons import experiments, paper
from bbeda_core.lessons.conclusions import conclude
from bbeda_core.lessons.experiments import NEIGHBOUR_EXPERIMENTS
from bbeda_core.lessons.neighbours import PROBLEMS, exchanges, graft_traces
from pages.parts.learn.neighbours import chapter as neighbours
from pages.parts.learn.paper.chapter import STEPS
from tests.oracles import makespan

DOC = (APP_ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
LINK = r"\((http://localhost:8501/[^)]*)\)"
EXERCISES = re.findall(rf"^\d+\. .*?{LINK}.*?</summary>(.*?)</details>", DOC, re.M | re.S)


def query_of(link):
    return dict(parse_qsl(urlsplit(link).query))


@pytest.mark.parametrize("link", sorted(set(re.findall(LINK, DOC))))
def test_a_link_opens_in_its_state(open_app, link):
    query, page = query_of(link), urlsplit(link).path.strip("/") or "run"
    app = open_app(page, **query)
    assert not app.warning
    assert query.items() <= app.query_params.items()
    if page != "learn":
        return
    steps, questions = STEPS, experiments.PAPER_EXPERIMENTS
    if "chapter" in query:
        steps, questions = neighbours.STEPS, NEIGHBOUR_EXPERIMENTS
    if query.get("step") == "experiments":
        title = questions[query.get("experiment", next(iter(questions)))].question
    else:
        title = steps[query.get("step", "1")].title
    assert app.title[0].value == title


def all_orders(name):
    instance = load_instance(name)
    times = instance.times.tolist()
    return {order: makespan(times, order) for order in permutations(range(instance.jobs))}


def print_shop(page):
    orders = all_orders("printshop")
    (first,) = {order[0] for order, length in orders.items() if length == min(orders.values())}
    return [page.metric("Optimum"), load_instance("printshop").job_names[first]]


def door_first(page):
    orders = all_orders("workshop")
    lengths, optimum = list(orders.values()), int(page.metric("Optimum"))
    return [
        page.metric("Makespan"),
        orders[4, 0, 1, 2, 3, 5, 6, 7],
        lengths.count(optimum),
        optimum,
    ]


def counting_by_eye(page):
    elite = page.rows()[:5]
    first = sum(row[0] == "Bench" for row in elite)
    after = sum(("Stool", "Table") in pairwise(row.values()) for row in elite)
    return [first, after, first / 5, after / 5]


def scoring_by_hand(page):
    stool, table = 6, 7
    dominance, dependency = (page.trace(kind, kind)["text"] for kind in ("dominance", "dependency"))
    here, after, first = dominance[table][7], dependency[stool][table], dominance[stool][6]
    cp = 0.7 * float(here) + 0.3 * float(after)
    return [here, after, f"{cp:.2f}", first, f"{float(first) + cp:.2f}"]


def without_dependency(page):
    parts = [page.trace("slices", name)["x"] for name in ("Dependency", "Floor")]
    return [f"{max(part):g}" for part in parts]


def shrinking(page):
    return re.search(r"with 2 blocks.* becomes 6! = (\d+), and 4! = (\d+)", page.words).groups()


def spins_of_ac2(page):
    ac1, ac2 = map(int, re.search(r"took (\d+) of the 12 .* AC2 took (\d+)", page.words).groups())
    _, *turns = page.move(6).rows("ac2")
    spins = sum(len(after) - len(before) == 1 for before, after in pairwise([{}, *turns]))
    return [spins, ac2, "fewer" if ac1 < ac2 else "no fewer"]


def swaps_made(page):
    start, *swaps = page.move(12).rows()
    assert swaps[-1] == start
    return [len(swaps)]


def collapse(page):
    return re.search(r"goes from \S+ to (\d\.\d+)", page.words).groups()


def same_tour(page):
    return re.search(r"all (\d+) edges stay.*is still (\d+\.\d+)", page.words).groups()


def changes_of_colour(page):
    colour = {name.split()[1]: name.split()[0] for name in load_instance("paintshop").job_names}
    orders = (pairwise(lane.values()) for lane in page.lanes()[0])
    changes = [sum(colour[left] != colour[job] for left, job in order) for order in orders]
    return [*changes, *re.search(r"from (\d+) to (\d+)", page.words).groups()]


def weights_of_cuts(page):
    chosen = PROBLEMS["map"]
    run = graft_traces(chosen, 1).values()
    weights = [w for t in run for w in t.moves.weights[t.moves.blocks < 0, 1:].ravel().tolist()]
    made = [
        len(each.change.added_edges) for trace in run for each in exchanges(chosen.problem, trace)
    ]
    assert "likelier a cut" in page.words
    return [f"{max(weights):.2f}", f"{min(weights):.2f}", max(made)]


def hidden_by_local_search(page):
    def ac2_less_ac1(**changes):
        pair = [each.params.changed(changes) for each in (now.pinned_setting, now)]
        runs = [[solve(now.instance, each, seed=seed) for each in pair] for seed in range(1, 17)]
        return [b.makespan - a.makespan for a, b in runs]

    now = page.app.session_state["setting"]
    better = sum(difference < 0 for difference in ac2_less_ac1())
    return [better, sum(difference > 0 for difference in ac2_less_ac1(local_search="none"))]


SOLUTIONS = [
    print_shop,
    door_first,
    counting_by_eye,
    scoring_by_hand,
    without_dependency,
    shrinking,
    spins_of_ac2,
    swaps_made,
    collapse,
    same_tour,
    changes_of_colour,
    weights_of_cuts,
    hidden_by_local_search,
]


@pytest.mark.parametrize(
    ("exercise", "solution"),
    list(zip(EXERCISES, SOLUTIONS, strict=True)),
    ids=range(1, len(SOLUTIONS) + 1),
)
def test_the_bold_parts_of_an_answer_are_true(learn, exercise, solution):
    link, text = exercise
    found = solution(learn(**query_of(link)))
    assert re.findall(r"\*\*(.*?)\*\*", text) == [str(value) for value in found]


@pytest.mark.slow
@pytest.mark.parametrize("name", experiments.PAPER_EXPERIMENTS)
def test_an_experiment_gives_the_printed_answer(name):
    experiment = experiments.PAPER_EXPERIMENTS[name]
    study = Runner(1).run(
        Study(experiment.design([load_instance(experiments.DEFAULT_INSTANCE)], 1))
    )
    assert f"experiment={name}) | {conclude(experiment, study).headline} |" in DOC
    if name == "blocks":
        with_blocks, plain, classic = study.costs().mean(axis=(1, 2))
        assert max(with_blocks, plain) < classic


# One problem for each, as all nine take most of a minute.
@pytest.mark.slow
@pytest.mark.parametrize(("name", "case"), [("neighbours", 2), ("control", 0), ("models", 1)])
def test_an_experiment_on_three_problems_gives_the_printed_gaps(name, case):
    design = NEIGHBOUR_EXPERIMENTS[name].design([each.problem for each in PROBLEMS.values()], 1)
    study = Runner(1).run(Study(replace(design, cases=[design.cases[case]])))
    rows = DOC[DOC.index(f"experiment={name}), {len(design.seeds)} seeds") :].splitlines()
    for setting, gaps, row in zip(design.settings, study.gaps(), rows, strict=False):
        label, *means = (cell.strip() for cell in row.split("|")[-5:-1])
        assert (label, means[case]) == (setting.label, f"{gaps.mean():.2f}")


def test_the_parameters_that_reach_the_lesson_are_listed():
    listed = re.search(r"if it is one of (.*?)\.\n", DOC, re.S)[1]
    assert tuple(re.findall(r"`(\w+)`", listed)) == paper.ADJUSTABLE
