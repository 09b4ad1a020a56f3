"""Trying a student's function on a problem's cases. This room needs only the core install."""
