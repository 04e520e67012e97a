"""One run of one algorithm, a generation at a time."""

import sys

from bbeda_core.kernels import compiled

# Release 1.0's manual has those who write an algorithm take `kernel` from here.
sys.modules[f"{__name__}.compiled"] = compiled
