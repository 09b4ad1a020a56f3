"""Ruin before a horizon, when claims or gains arrive as a Poisson process."""
