import subprocess
import sys

from bbeda_core.locations import APP_ROOT

# In a process of its own, since other tests have loaded the kernels into this one.
SCRIPT = """
from numba.core import event
from bbeda_core import Params, load_instance, solve
from bbeda_core.search.params import PRESETS
from pages.parts.warm_up import warm_up

warm_up(thorough=False)
with event.install_recorder("numba:compiler_lock") as compiling:
    for preset in PRESETS:
        solve(load_instance("ta030"), Params.preset(preset), chromosomes=5000)
print(len(compiling.buffer))
"""


def test_after_the_warm_up_no_preset_waits_for_the_compiler():
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=APP_ROOT).split() == [b"0"]
