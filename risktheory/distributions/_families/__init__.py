"""The parametric families of continuous laws."""
