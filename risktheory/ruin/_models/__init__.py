"""The models, a file each. They state the formulas and leave the numerical work to a solver."""
