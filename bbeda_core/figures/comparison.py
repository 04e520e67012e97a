"""The three charts of a comparison."""

from bbeda_core.experiments.findings import Findings
from bbeda_core.figures import style
from bbeda_core.figures.final_gaps import final_gaps
from bbeda_core.figures.median_convergence import median_convergence
from bbeda_core.figures.target_share import target_share

_HEIGHT = 350


def comparison_charts(
    findings: Findings, target: float, axis: str, log_x: bool = False
) -> dict[str, style.Figure]:
    curves, x, gap = findings.curves(axis), axis.capitalize(), findings.measure.title
    reached = f"Runs {findings.measure.within(target)}"
    tall = max(_HEIGHT, 44 * len(curves))
    return {
        "convergence": median_convergence(curves, x=x, y=gap, log_x=log_x, height=tall),
        "final-gaps": final_gaps(findings.gaps, x=gap, height=tall),
        "target": target_share(curves, target, x=x, y=reached, log_x=log_x, height=tall),
    }
