"""Ruin of a diffusion, from the differential equation of its ruin time's transform."""
