from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbeda_core import BBEDAError, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import PARAMETERS, PRESETS, Budget, History
from tests import oracles
from tests.strategies import instances, seeds

TA011 = load_instance("ta011")
QUICK_TO_RUN = {"population": 40, "tournament_size": 50, "effort": 1000, "block_size": 15}


def story(result):
    return [
        (
            frame._replace(seconds=0)[:13],
            frame.sequence.tolist(),
            archive_of(frame).blocks.jobs.tolist(),
        )
        for frame in result.history.frames
    ]


@st.composite
def any_params(draw):
    values = {}
    for name, parameter in PARAMETERS.items():
        low, high = parameter.low, QUICK_TO_RUN.get(name, parameter.high)
        if parameter.choices:
            choices = st.sampled_from(parameter.choices)
        else:
            choices = st.integers(low, high) if parameter.whole else st.floats(low, high)
            choices |= st.sampled_from([low, high])
        values[name] = draw(choices | st.none() if parameter.none_word else choices)
    if values["block_size_max"]:
        values["block_size_max"] = max(values["block_size_max"], values["block_size"])
    values["segment_max"] = max(values["segment_max"], values["segment_min"])
    return Params(**values)


@settings(max_examples=150)
@given(
    instances(),
    any_params(),
    any_params(),
    st.sampled_from(["bbeda", "bbeda", "eda", "eda-classic"]),
    st.sampled_from(["chromosomes", "evaluations"]),
    st.integers(1, 400),
    seeds,
)
def test_every_valid_setting_ends_on_budget_with_a_permutation(
    instance, params, later, algorithm, kind, amount, seed
):
    amount *= 10 if kind == "evaluations" else 1
    result = solve(
        instance, params, algorithm=algorithm, seed=seed, changes={3: later}, **{kind: amount}
    )
    assert sorted(result.sequence) == list(range(instance.jobs))
    assert result.makespan == oracles.makespan(instance.ticks, result.sequence)
    spent = getattr(result, kind)
    assert spent == amount or (spent < amount and result.history.proven)
    assert (np.diff([frame.best for frame in result.history.frames]) <= 0).all()


@pytest.mark.parametrize("preset", PRESETS)
def test_a_seed_gives_one_run_stepped_traced_or_in_a_thread(preset):
    params = Params.preset(preset, effort=2000)

    def run(seed):
        return story(solve(TA011, params, seed=seed, chromosomes=3000))

    alone = run(7)
    stepped, other = (BBEDA(TA011, params, Budget("chromosomes", 3000), seed) for seed in (7, 8))
    stepped.tracing = True
    while not stepped.finished:
        stepped.step()
        other.step()
    assert story(stepped.result()) == alone != story(other.result())
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, [7, 8, 7]))[::2] == [alone, alone]


def test_a_change_applies_from_the_next_generation_and_can_be_replayed():
    search = BBEDA(TA011, Params(), Budget("chromosomes", 1000))
    for _ in range(4):
        search.step()
    search.update(Params(block_size=5))
    result = search.run()
    assert list(result.history.changes) == [4]
    assert [set(archive_of(result.history.at(g)).blocks.lengths) for g in (3, 4)] == [{3}, {5}]
    assert story(solve(TA011, chromosomes=1000, changes=result.history.changes)) == story(result)


def test_a_seconds_budget_counts_only_the_search(monkeypatch):
    now = [0.0]

    def clock():
        now[0] += 0.01
        return now[0]

    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", clock)
    search = BBEDA(TA011, Params(), Budget("seconds", 1))
    result = search.run(after_step=lambda: now.append(now.pop() + 1000))
    assert 1 <= result.seconds < 1.1
    assert search.generation > 10


def test_a_full_history_thins_out_and_keeps_both_ends():
    whole = solve(TA011, chromosomes=20_000).history
    search = BBEDA(TA011, Params(), Budget("chromosomes", 20_000))
    search.history = History(TA011, memory_limit=60_000)
    frames = search.run().history.frames
    assert 4 <= len(frames) <= 30
    assert (frames[0].generation, frames[-1].generation) == (0, 199)
    for frame in frames:
        expected = counts_of(whole.at(frame.generation)).matrices()
        assert (counts_of(frame).matrices().dependency == expected.dependency).all()


def test_frames_describe_their_population():
    search = BBEDA(TA011, Params.preset("ac1"))
    for _ in range(10):
        frame = search.step()
    shares = counts_of(frame).matrices().probabilities()[0]
    entropy = -sum(p * np.log(p) for p in shares.ravel() if p) / (20 * np.log(20))
    unlike = (search.population != search.population[0]).mean()
    expected = search.costs.mean(), search.costs.std(), unlike, entropy
    assert (frame.mean, frame.spread, frame.diversity, frame.entropy) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"chromosomes": 0}, "chromosomes must be a whole number from 1"),
        ({"seconds": float("nan")}, "seconds must be a number from 0.001"),
        ({"patience": 0}, "patience must be a whole number from 1"),
        ({"seed": -1}, "seed must be a whole number from 0"),
        ({"algorithm": "hgia"}, "Use one of: bbeda"),
        ({"params": "tuned"}, "must be a Params"),
        ({"changes": {3: {"block_size": 2}}}, "changes must map"),
    ],
)
def test_a_bad_call_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(BBEDAError, match=cause):
        solve(TA011, **arguments)
