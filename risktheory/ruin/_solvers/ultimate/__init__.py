"""Ruin with no horizon, from the ladder heights: the amounts by which new lows are set."""
