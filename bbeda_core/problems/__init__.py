"""What is minimised: the `Problem` interface, and a folder for each kind of problem."""

# Importing a kind of problem registers its stored form and its evaluator.
import bbeda_core.problems.flowshop.evaluators
import bbeda_core.problems.function.evaluator
import bbeda_core.problems.function.problem
import bbeda_core.problems.puzzle.kernels
import bbeda_core.problems.tour.kernels  # noqa: F401
