"""Charts, one chart or one family of charts per module: data in, Plotly figure out."""
