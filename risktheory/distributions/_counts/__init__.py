"""Laws of the number of claims."""
