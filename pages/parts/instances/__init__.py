"""The tabs of the Instances page."""
