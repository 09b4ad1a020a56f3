"""One model of each kind and start, with light tails."""

import risktheory as rt

CLAIMS = rt.Gamma(shape=2, rate=2)
WAITS = rt.Mixture([rt.Exponential(rate=0.6), rt.Exponential(rate=3)])
WEATHER = rt.Gamma(shape=3, rate=3)
ENVIRONMENT = {"generator": [[-0.3, 0.3], [0.9, -0.9]], "claim_rates": [0.6, 2]}
BY_STATE = [CLAIMS, rt.Exponential(rate=0.8)]

EXACT = {  # those whose ultimate ruin probability the library computes
    "classical": rt.CramerLundberg(CLAIMS, claim_rate=2, loading=0.4),
    "renewal": rt.Renewal(CLAIMS, waits=WAITS, loading=0.4),
    "delayed": rt.Renewal(CLAIMS, waits=WAITS, loading=0.4, first_wait=rt.Degenerate(value=3)),
    "stationary renewal": rt.Renewal(CLAIMS, waits=WEATHER, loading=0.4, first_wait="stationary"),
    "Markov": rt.MarkovModulated(BY_STATE, **ENVIRONMENT, loading=0.4),
    "Markov from a storm": rt.MarkovModulated(BY_STATE, **ENVIRONMENT, loading=0.4, initial=[0, 1]),
}
MODELS = EXACT | {
    "Ammeter": rt.Ammeter(CLAIMS, intensity=WEATHER, loading=0.4, period=2),
    "Ammeter from a storm": rt.Ammeter(
        CLAIMS, intensity=WEATHER, loading=0.4, period=2, first_intensity=3, first_period=0.7
    ),
    "stationary Ammeter": rt.Ammeter(
        CLAIMS, intensity=WEATHER, loading=0.4, period=2, first_period="stationary"
    ),
}
