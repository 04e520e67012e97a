"""A user's file becomes `cells`, its rows and columns get `roles`, and those give `problems`."""
