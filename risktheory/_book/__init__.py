"""Building the book, and opening its demos."""
