"""Read a flow shop or a map from a user's file, or look one up by name.

`loading.load_instance` is the entry point. A file is read in three steps: `cells` splits it into
rows of cells, `roles` decides what each row and column holds, and `problems` builds the problem.
"""
