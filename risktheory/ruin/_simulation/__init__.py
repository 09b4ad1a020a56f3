"""Simulated paths and estimates. They work on a described process, and never on a model."""
