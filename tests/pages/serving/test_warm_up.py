import subprocess
import sys

from bbeda_core.environment import APP_ROOT

# In a process of its own, since other tests have loaded the kernels into this one.
SCRIPT = """
from numba.core import event
from bbeda_core import Params, load_instance, solve
from bbeda_core.experiments.example_runs import EXAMPLES
from pages.serving.warm_up import warm_up

def waits(problem, params):
    with event.install_recorder("numba:compiler_lock") as compiling:
        solve(problem, params, chromosomes=2000)
    return bool(compiling.buffer)

warm_up(thorough=False)
print(any(waits(example.problem, example.params) for example in EXAMPLES.values()))
print(waits(load_instance("ta030"), Params.preset("ac1", seeding="neh")))
"""


def test_the_warm_up_covers_the_first_screens_examples_and_nothing_beyond_the_paper():
    output = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=APP_ROOT)
    assert output.split() == [b"False", b"True"]
