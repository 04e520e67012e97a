"""The server: its visitors, their state and the work queue. No widgets."""
