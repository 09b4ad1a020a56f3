"""What the models share.

`Surplus` is any model with a θ(r). On it stand `AdditiveProcess`, for Chapter 10, and the chain
`ClaimsProcess`, `LundbergTheory`, `RuinModel` for the insurers. `Simulated` adds the simulation.
"""
