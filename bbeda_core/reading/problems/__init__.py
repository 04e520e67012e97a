"""Build a flow shop or a map from a table whose rows and columns have their roles."""
