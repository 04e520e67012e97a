"""What a history says about its blocks."""
