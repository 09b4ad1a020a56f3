"""The numerical methods. Each takes numbers, laws and functions, and never a model."""
