"""One chart per module: data in, Plotly figure out."""
