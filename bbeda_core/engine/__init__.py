"""What every algorithm shares: parameters, budget, search loop, history, result and registry."""
