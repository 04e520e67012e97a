"""What each step displays, worked out again in plain Python from the engine's trace."""

import re
from collections import Counter
from itertools import pairwise, permutations
from math import factorial, log

import pytest

from bbeda_core import load_instance
from bbeda_core.lessons.paper import record_example
from tests.oracles import makespan


class Case:
    def __init__(self, learn, name, seed, generation, changes):
        self.query = {"instance": name, "seed": seed, "generation": generation} | changes
        self.learn, self.instance, self.generation = learn, load_instance(name), generation
        self.names, self.times = self.instance.job_names, self.instance.times.tolist()
        self.traces = record_example(self.instance, seed, changes).traces
        self.trace = self.traces[generation]
        self.forgets = "refresh_threshold" not in changes

    def open(self, step, **query):
        return self.learn(step=step, **self.query | query)

    def counted(self, generation):
        first = generation if self.forgets else 1
        return [row for g in range(first, generation + 1) for row in self.traces[g].elite.tolist()]

    def cp(self, job, position, left, w_dep):
        sequences = self.counted(self.generation)
        here = sum(sequence[position] == job for sequence in sequences) / len(sequences)
        after = sum((left, job) in pairwise(sequence) for sequence in sequences) / len(sequences)
        return here if left is None else (1 - w_dep) * here + w_dep * after

    def named(self, sequence):
        return {position: self.names[job] for position, job in enumerate(sequence)}


@pytest.fixture(
    params=[
        ("workshop", 1, 1, {}),
        ("bakery", 7, 2, {"refresh_threshold": "never", "tournament_size": 3}),
    ],
    ids=["workshop", "bakery"],
)
def case(request, learn):
    return Case(learn, *request.param)


def count_matrices(sequences, jobs):
    places = Counter((job, p) for sequence in sequences for p, job in enumerate(sequence))
    pairs = Counter(pair for sequence in sequences for pair in pairwise(sequence))
    return {
        kind: [[counts[row, column] for column in range(jobs)] for row in range(jobs)]
        for kind, counts in (("dominance", places), ("dependency", pairs))
    }


def printed(heatmap):
    return [[float(text or 0) for text in row] for row in heatmap["text"]]


def test_an_order_is_measured_against_all_orders(learn):
    times, order = load_instance("bakery").times.tolist(), [2, 0, 5, 1, 3, 4]
    every = [makespan(times, other) for other in permutations(range(6))]
    page, own = learn(instance="bakery", order="3-1-6-2-4-5"), makespan(times, order)
    waits = [
        makespan([t[: m + 1] for t in times], order) - sum(t[m] for t in times) for m in range(3)
    ]
    shown = [int(page.metric(label)) for label in ("Makespan", "Idle time", "Optimum")]
    assert shown == [own, sum(waits), min(every)]
    assert f"yours: {sum(other < own for other in every)} of 720" in page.words
    bars = page.trace("histogram", "Orders")
    assert {x: y for x, y in zip(bars["x"], bars["y"], strict=True) if y} == Counter(every)
    assert f"optimal, like {every.count(min(every))} of" in page.click("Show an optimum").words


def test_the_population_is_shown_best_first_with_true_makespans(case):
    page, population = case.open(2), case.trace.population.tolist()
    costs = [makespan(case.times, sequence) for sequence in population]
    assert page.rows() == [case.named(sequence) for sequence in population]
    assert page.trace("board", "Costs")["x"] == costs == sorted(costs)
    assert f"The elite averages {sum(costs[:5]) / 5:.1f}" in page.words


def test_counting_adds_one_sequence_at_a_time_and_lights_its_cells(case):
    page, everything = case.open(3), case.counted(case.generation)
    for at in range(6):
        so_far = everything[: len(everything) - 5 + at]
        page.move(at)
        for kind, counts in count_matrices(so_far, case.instance.jobs).items():
            assert page.trace(kind, kind)["z"] == printed(page.trace(kind, kind)) == counts
            corners = page.trace(kind, "Selected")
            marked = zip(corners["y"][::6], corners["x"][::6], strict=True)
            added = count_matrices(so_far[-1:] if at else [], case.instance.jobs)[kind]
            touched = {(r, c) for r, row in enumerate(added) for c, one in enumerate(row) if one}
            assert {(int(y), int(x)) for y, x in marked} == touched

    page = case.open(3, show="probabilities")
    for kind, counts in count_matrices(everything, case.instance.jobs).items():
        shares = [[round(count / len(everything), 2) for count in row] for row in counts]
        assert printed(page.trace(kind, kind)) == shares


@pytest.mark.parametrize("weight", [None, 0.9])
def test_every_wheel_follows_the_formula(case, weight):
    page = case.open(4, **({"weight": weight} if weight else {}))
    w_dep = weight or 0.3 + 0.4 * case.generation / 10
    spins = next(slider.max for slider in page.app.slider if slider.label == "Spin")
    built = {}
    for at in range(1, int(spins) + 1):
        placed = {
            p: case.names.index(name) for row in page.move(at).rows() for p, name in row.items()
        }
        position = int(page.figure("board")["layout"]["shapes"][0]["x0"])
        left = placed.get(position - 1)
        free = [job for job in range(case.instance.jobs) if job not in placed.values()]
        weights = {job: case.cp(job, position, left, w_dep) + 0.01 for job in free}
        chances = {job: each / sum(weights.values()) for job, each in weights.items()}
        wheel = page.trace("wheel", "Wheel")
        shown = dict(zip(map(int, wheel["labels"]), wheel["values"], strict=True))
        assert shown == pytest.approx(chances)
        assert page.trace("slices", "Floor")["text"] == [f"{weights[job]:.3f}" for job in free]

        drawn = int(wheel["labels"][0])
        terms, cp, chance = re.search(r"= ([\d./×+ ]+) = ([\d.]+).*?(\d+)%", page.words).groups()
        factors = re.findall(r"(?:([\d.]+) × )?(\d+)/(\d+)", terms)
        total = sum(float(w or 1) * int(count) / int(of) for w, count, of in factors)
        assert total == pytest.approx(weights[drawn] - 0.01) == pytest.approx(float(cp), abs=6e-4)
        assert int(chance) == pytest.approx(100 * chances[drawn], abs=0.51)
        built |= placed | {position: drawn}
    real = [dict(enumerate(sequence)) for sequence in case.trace.built.sequences.tolist()]
    assert any(built.items() <= sequence.items() for sequence in real)


def test_mining_gives_each_score_and_each_reason(case):
    page = case.open(5)
    *rows, archive = page.rows()
    blocks = [{p: case.names.index(name) for p, name in row.items()} for row in rows]
    scores = [
        sum(case.cp(j, p, b.get(p - 1), case.trace.w_dep) for p, j in b.items()) for b in blocks
    ]
    labels = page.trace("board", "Dependency")["text"][:-1]
    assert [float(label[3:-4]) for label in labels] == pytest.approx(scores, abs=6e-4)
    assert scores == pytest.approx(sorted(scores, reverse=True))
    assert len(blocks) == len(case.trace.mining.reasons)

    kept, notes = {}, page.figure("board")["layout"]["yaxis2"]["ticktext"]
    for letter, block, note in zip("ABCDEFGHIJ", blocks, notes, strict=False):
        reasons = [
            f"lost to {winner}: {'overlap' if block.keys() & held.keys() else 'same job'}"
            for winner, held in kept.items()
            if block.keys() & held.keys() or set(block.values()) & set(held.values())
        ]
        assert note in (reasons or ["<b>kept</b>" if len(kept) < 2 else "archive full"])
        if "kept" in note:
            kept[letter] = block
    assert archive == {p: case.names[job] for block in kept.values() for p, job in block.items()}
    assert [list(block.values()) for block in kept.values()] == case.trace.archive.jobs.tolist()
    assert f"{factorial(case.instance.jobs - len(kept))}, and" in page.words


def test_both_rules_grow_the_engines_sequences_from_one_archive(case):
    page, built = case.open(6), case.trace.built
    for pair in range(6):
        page.row(pair + 1)
        for rule, row in (("ac1", pair), ("ac2", 6 + pair)):
            archive, *turns = page.rows(rule)
            assert turns[-1] == case.named(built.sequences[row])
            for before, after in pairwise([{}, *turns]):
                added = after.items() - before.items()
                assert before.items() < after.items()
                assert len(added) == 1 or added <= archive.items()
            title = page.figure(rule)["layout"]["title"]["text"]
            assert title.endswith(f"makespan {makespan(case.times, built.sequences[row])}")
        assert archive == page.rows("ac1")[0] == turns[len(case.trace.archive.ids) - 1]


def test_mehbsa_shows_the_literal_swaps_and_keeps_what_the_engine_kept(case):
    page, walks = case.open(7), case.trace.walks
    for row in (0, 5, 11):
        seen = [walks.before[row].tolist()]
        for position in [*range(walks.starts[row], walks.starts[row] + 3)] * 4:
            seen.append(new := seen[-1].copy())
            new[position], new[position + 1] = new[position + 1], new[position]
        assert page.row(row + 1).rows() == [case.named(sequence) for sequence in seen]
        assert page.trace("board", "Costs")["x"] == [makespan(case.times, s) for s in seen]
        notes = page.figure("board")["layout"]["yaxis2"]["ticktext"]
        assert seen[notes.index("<b>kept</b>")] == walks.sequences[row].tolist()


def test_the_selected_copies_are_the_next_population(case):
    page, trace = case.open(8), case.trace
    pool = {tuple(s) for s in [*trace.walks.sequences.tolist(), *trace.population.tolist()]}
    ranked = sorted(makespan(case.times, sequence) for sequence in pool)
    tiles = [page.trace("pool", name) for name in ("Offspring", "Parent")]
    shown = sorted(pair for t in tiles for pair in zip(t["x"], map(int, t["text"]), strict=True))
    assert shown == list(enumerate(ranked, 1))
    following = case.traces[case.generation + 1]
    won = [ranked[rank - 1] for rank in page.trace("pool", "Selected copy")["x"]]
    assert won == [makespan(case.times, sequence) for sequence in following.population]

    entropies, jobs = [], case.instance.jobs
    for key, generation in (("this", case.generation), ("next", case.generation + 1)):
        sequences = case.counted(generation)
        shares = [
            [c / len(sequences) for c in row]
            for row in count_matrices(sequences, jobs)["dominance"]
        ]
        assert printed(page.trace(key, "dominance")) == [[round(s, 2) for s in r] for r in shares]
        entropy = -sum(s * log(s) for row in shares for s in row if s) / (jobs * log(jobs))
        entropies.append(round(entropy, 2))
    assert "from {:.2f} to {:.2f}".format(*entropies) in page.words
    assert ("no sharper" in page.words) == (entropies[1] >= entropies[0])
