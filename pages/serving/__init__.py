"""Visitors, what is theirs, the work queue and the server. No widgets."""
