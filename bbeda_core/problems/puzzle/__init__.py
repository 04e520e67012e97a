"""Puzzles: cards to bring into a hidden order, which their names give away to a person."""
