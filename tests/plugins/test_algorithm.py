"""The ask-and-tell interface, from Python."""

import pickle
import re
from dataclasses import dataclass

import numpy as np
import pytest

from bbeda_core import (
    Algorithm,
    BBEDAError,
    Instance,
    Parameter,
    Params,
    Problem,
    compare,
    evaluate,
    load_instance,
    plot,
    register,
    solve,
)
from bbeda_core.engine import ALGORITHMS
from bbeda_core.engine.algorithm import params_from
from bbeda_core.engine.params import version_of
from tests.plugins.example import least_cost

SHOP = Instance.from_times(np.random.default_rng(0).integers(1, 99, (8, 3)) / 10)


class Blind(Algorithm):
    """Draws at random.

    It learns nothing.
    """

    population = Parameter(10, low=1, high=5000)

    def ask(self):
        return [self.rng.permutation(self.size) for _ in range(self.population)]


def variant(**members):
    return type("Variant", (Blind,), members | {"__module__": __name__})


@pytest.mark.parametrize("form", [Blind, Blind(), "blind"])
def test_a_class_an_object_and_a_name_find_what_the_seed_draws(form):
    register(Blind)
    result = solve(SHOP, algorithm=form, seed=5, evaluations=95)
    assert (result.cost, result.evaluations) == (least_cost(SHOP, 5, 95), 95)
    assert result.algorithm == "blind" and ALGORITHMS["blind"].summary == "Draws at random."


@pytest.mark.parametrize("problem", [SHOP, load_instance("island"), load_instance("links")])
def test_tell_gets_the_rows_as_asked_with_true_costs_and_only_those_paid_for(problem):
    asked, told, shares = [], [], []

    def ask(self):
        asked.append(np.array(Blind.ask(self)))
        shares.append(self.progress)
        return asked[-1]

    def tell(self, sequences, costs):
        told.append((sequences.copy(), costs.copy()))
        sequences[:], costs[:] = 0, -1  # They are its own to change.

    result = solve(problem, algorithm=variant(ask=ask, tell=tell), evaluations=25)
    assert [len(costs) for _, costs in told] == [10, 10, 5] and shares == [0, 0.4, 0.8]
    for rows, (sequences, costs) in zip(asked, told, strict=True):
        assert np.array_equal(rows[: len(costs)], sequences)
        assert costs.tolist() == [evaluate(problem, row).cost for row in sequences]
    assert result.cost == min(costs.min() for _, costs in told)
    assert evaluate(problem, result.sequence).cost == result.cost


def test_its_attributes_may_have_any_name_and_each_run_starts_afresh():
    def setup(self):
        assert not hasattr(self, "history")
        self.history = self.costs = self.state = self.generation = self.budget = self.step = None

    algorithm = variant(setup=setup)(population=4)
    costs = [solve(SHOP, algorithm=algorithm, evaluations=40).cost for _ in range(2)]
    assert costs == [least_cost(SHOP, 1, 40, population=4)] * 2


def test_an_object_with_its_own_init_keeps_what_it_was_given():
    def init(self, rows):
        self.rows = rows

    fixed = variant(__init__=init, ask=lambda self: [self.rows.pop()])
    algorithm = fixed([list(range(8))])
    for _ in range(2):
        assert solve(SHOP, algorithm=algorithm, evaluations=1).sequence.tolist() == list(range(8))
    with pytest.raises(BBEDAError, match=r"Variant\(\) cannot be called without arguments"):
        solve(SHOP, algorithm=fixed)


def test_each_algorithm_has_its_own_meaning_of_a_name():
    seen = []
    hot = variant(
        name="hot",
        temperature=Parameter(100, low=1, high=1e4),
        local_search=Parameter(True),
        tell=lambda self, *_: seen.append((self.temperature, self.local_search)),
    )
    register(hot), register(variant(name="cold", temperature=Parameter("ice", choices=["ice"])))
    solve(SHOP, algorithm="hot", evaluations=1)
    solve(SHOP, algorithm=hot(temperature=5e3, local_search=False), evaluations=1)
    solve(SHOP, Params(temperature=7e3), algorithm="hot", evaluations=1)
    solve(SHOP, Params(population=100, temperature=2), algorithm=hot, evaluations=101)
    assert seen == [(100, True), (5e3, False), (7e3, True), (2, True), (2, True)]
    assert solve(SHOP, algorithm="cold", evaluations=1).params.temperature == "ice"
    with pytest.raises(BBEDAError, match="temperature must be"):
        solve(SHOP, Params(temperature=7e3), algorithm="ig")


def test_a_change_reaches_the_running_object_and_leaves_what_it_adjusted_itself():
    seen = []

    def tell(self, sequences, costs):
        seen.append((len(costs), self.rate))
        self.rate /= 2

    algorithm = variant(rate=Parameter(1.0), tell=tell)
    solve(SHOP, algorithm=algorithm, evaluations=26, changes={2: Params(population=3)})
    assert seen == [(10, 1), (10, 0.5), (3, 0.25), (3, 0.125)]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (None, "returned None"),
        ([], "no sequences"),
        (np.empty((0, 8)), "no sequences"),
        (list(range(8)), r"shape \(8,\).*return \[sequence\]"),
        ([list(range(7))], r"shape \(1, 7\).*\(any, 8\)"),
        ([list(range(8)), [0]], "different lengths"),
        ([list("abcdefgh")], "not numbers"),
        ([list(range(1, 9))], "Row 0 .* counts from 1"),
        ([list(range(8)), [0, 1, 2, 3, 4, 5, 6, 6]], "Row 1 .* 6 more than once, and lacks 7"),
        ([[0, 1, 2, 3, 4, 5, 6, 7 + 2**16]], "no permutation.*65543"),
        ([np.linspace(0.5, 0.9, 8)], "argsort"),
        ([[np.nan] * 8], "no permutation.*nan"),
    ],
)
def test_a_mistake_in_ask_is_named(asked, message):
    with pytest.raises(BBEDAError, match=message):
        solve(SHOP, algorithm=variant(ask=lambda self: asked))


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"ask": Algorithm.ask}, "needs a method ask"),
        ({"tell": lambda self, costs: None}, r"tell\(\) must be a method that takes \(self, seq"),
        ({"setup": lambda self: exit()}, r"setup\(\) called exit"),
        ({"model": lambda self: np.eye(8)}, "must return a dict"),
        ({"model": lambda self: {"a": "text"}}, "'a' is no matrix of numbers"),
        ({"model": lambda self: {"a": 0.5}}, r"'a' has the shape \(\)"),
        ({"model": lambda self: {"a": np.ones(1 + int(self.progress * 99))}}, "shape of 'a' chang"),
        ({"name": "ga"}, "'ga' is taken by a built-in algorithm"),
        ({"name": "paper"}, "'paper' is taken by a built-in preset"),
        ({"name": "My EDA"}, "cannot be an algorithm's name"),
        ({"size": Parameter(0.5)}, "size is taken"),
        ({"seed": Parameter(0.5)}, "seed is taken"),
        ({"changed": Parameter(0.5)}, "changed is taken"),
        ({"elite": Parameter(20)}, "elite must be a number from 0 to 1, not 20. Set low and high"),
        ({"move": Parameter("swap")}, "Give it choices"),
        ({"move": Parameter(1, choices=(1, 2))}, "single words"),
        ({"rate": Parameter(1.0, high=np.inf)}, "finite numbers"),
    ],
)
def test_a_mistake_in_the_class_is_named(members, message):
    with pytest.raises(BBEDAError, match=message):
        solve(SHOP, algorithm=variant(**members), evaluations=100)


def test_a_wrong_value_or_keyword_is_refused_at_once():
    with pytest.raises(BBEDAError, match=r"whole number from 1 to 5,000, not 2\.5"):
        Blind(population=2.5)
    with pytest.raises(BBEDAError, match="Did you mean population"):
        Blind(populaton=2)
    with pytest.raises(BBEDAError, match="algorithm=Mine"):
        solve(SHOP, Blind())
    with pytest.raises(BBEDAError, match="Give it the class, Blind"):
        register(Blind())


def test_its_own_exception_arrives_as_it_is_and_says_where():
    with pytest.raises(ZeroDivisionError) as raised:
        solve(SHOP, algorithm=variant(tell=lambda self, *_: 1 / (self.progress < 0.5)), seed=3)
    assert raised.traceback[-1].name == "<lambda>" and "variant.tell()" in raised.value.__notes__[0]


def test_a_class_may_be_registered_again_but_another_may_not_take_its_name():
    register(variant(rate=Parameter(0.5)))
    register(variant(rate=Parameter(5, high=9)))
    assert solve(SHOP, algorithm="variant", evaluations=1).params.rate == 5
    with pytest.raises(BBEDAError, match="'variant' is taken by another algorithm"):
        register(type("Other", (Blind,), {"name": "variant"}))


def test_each_generation_keeps_a_copy_of_the_model_for_its_heatmaps():
    def tell(self, *_):
        self.shares[0, 1] += 0.25

    algorithm = variant(
        setup=lambda self: setattr(self, "shares", np.zeros((8, 8))),
        tell=tell,
        model=lambda self: {"positions": self.shares, "a <b>": [[-5, np.inf, 1e3]]},
    )
    result = solve(SHOP, algorithm=algorithm, evaluations=60)
    for generation in (0, 2, 5):  # The last is above 1, and so no probability.
        heatmap = plot(result, "positions", generation=generation).data[0]
        assert heatmap.z[0][1] == heatmap.z.sum() == 0.25 * (generation + 1)
        assert ("Probability" in heatmap.hovertemplate) == (generation < 5)
    figure = plot(result, "a <b>")
    assert np.array_equal(figure.data[0].z, [[-5, np.nan, 1e3]], equal_nan=True)
    assert "&lt;b&gt;" in figure.layout.title.text


def test_a_result_can_be_pickled():
    result = solve(SHOP, algorithm=Blind(population=3), evaluations=9)
    assert pickle.loads(pickle.dumps(result)).params == result.params


def test_the_version_follows_the_code_and_what_it_refers_to():
    def version(constant="1", helper="x", data="[1, 2]", comment=""):
        names = {"__name__": "__main__", "Blind": Blind, "np": np}
        exec(
            f"DATA = np.array({data})\ndef helper(x): return {helper}\n{comment}\n"
            f"class Mine(Blind):\n  def setup(self): [helper(DATA) for _ in range({constant})]",
            names,
        )
        return version_of(params_from(names["Mine"]))

    assert version() == version(comment="# a remark\nunused = 3")
    assert len({version(), version("2"), version(helper="-x"), version(data="[1, 3]")}) == 4


@pytest.mark.parametrize(
    "code",
    [
        "class Rule:\n  @functools.cached_property\n  def value(self): return N\nUSED = Rule()",
        "class Rule:\n  __slots__ = ('n',)\nUSED = Rule(); USED.n = N",
        "USED = np.vectorize(lambda x: x + N)",
        "class Rule(dict):\n  def value(self): return N\nUSED = Rule()",
        "def USED(): pass\nUSED.n = N",
        "USED = types.SimpleNamespace(words={'a', 'b', str(N)})",
        "USED = functools.partial(max, N)",
        "USED = pd.DataFrame({'a': [N]})",
        "USED = numba.njit(lambda: N)",
    ],
)
def test_the_version_covers_each_kind_of_object_and_no_unrelated_global(code):
    def version(number):
        names = {"__name__": "__main__", "Blind": Blind, "rng": np.random.default_rng()}
        exec("import functools, types, numba, numpy as np, pandas as pd", names)
        exec(re.sub(r"\bN\b", str(number), code), names)
        exec("class Mine(Blind):\n  def setup(self): self.rng, USED", names)
        return version_of(params_from(names["Mine"]))

    assert version(1) == version(1) != version(2)


def test_a_label_that_is_taken_gets_the_name_and_a_matrix_cannot_hide_a_chart():
    copied = register(variant(label="UMDA", model=lambda self: {"convergence": [[7]]}))
    assert ALGORITHMS["variant"].label == "UMDA (variant)"
    result = solve(SHOP, algorithm=copied, evaluations=30)
    assert plot(result, "convergence matrix").data[0].z[0][0] == 7
    assert plot(result, "convergence").data[0].type == "scatter"


def test_a_study_of_a_registered_problem_notices_a_change_in_its_data(tmp_path):
    weight = [1]
    register(Problem.from_function(lambda order: weight[0] * order[0], 4, name="first"))
    options = {"evaluations": 5, "workers": 1, "study": tmp_path / "study"}
    compare("first", [Blind, "ga"], runs=1, **options)
    assert len(compare("first", [Blind, "ga"], runs=2, **options).runs) == 4
    weight[0] = 1000
    with pytest.raises(BBEDAError, match="another version of the code of first"):
        compare("first", [Blind, "ga"], runs=3, **options)


def test_a_subclass_of_problem_is_registered_as_a_class():
    @register
    @dataclass(frozen=True)
    class Last(Problem):
        name: str = "last"
        job_names, best_known, proven_optimal, notices = tuple("abc"), None, False, ()
        jobs, fingerprint = 3, "last"

        def costs_of(self, sequences):
            return sequences[:, -1]

    assert solve(load_instance("last"), algorithm=Blind, evaluations=50).sequence[-1] == 0
    with pytest.raises(BBEDAError, match="Register an object of Instance"):
        register(Instance)


def test_a_registered_problem_is_loaded_by_name():
    register(Problem.from_function(lambda order: order[0], 4, name="First"))
    register(SHOP.replaced(name="works"))
    assert evaluate(load_instance("first"), [3, 0, 1, 2]).cost == 3
    assert load_instance("works", objective="flowtime").objective == "flowtime"
    with pytest.raises(BBEDAError, match="'TA001' is taken"):
        register(SHOP.replaced(name="TA001"))
