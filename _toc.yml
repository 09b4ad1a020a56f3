format: jb-book
root: book/index
parts:
  - caption: Chapters
    chapters:
      - file: book/01-risk-models/index
        sections:
          - file: book/01-risk-models/collective
          - file: book/01-risk-models/poisson
          - file: book/01-risk-models/mixed-poisson
          - file: book/01-risk-models/individual
          - file: book/01-risk-models/reinsurance
          - file: book/01-risk-models/panjer
          - file: book/01-risk-models/fft
          - file: book/01-risk-models/approximations
          - file: book/01-risk-models/premiums
          - file: book/01-risk-models/summary
      - file: book/02-utility/index
        sections:
          - file: book/02-utility/expected-utility
          - file: book/02-utility/zero-utility
          - file: book/02-utility/optimal-insurance
          - file: book/02-utility/insurer
          - file: book/02-utility/exchange
          - file: book/02-utility/summary
      - file: book/03-credibility/index
        sections:
          - file: book/03-credibility/experience
          - file: book/03-credibility/bayes
          - file: book/03-credibility/buhlmann
          - file: book/03-credibility/buhlmann-straub
          - file: book/03-credibility/regression
          - file: book/03-credibility/projection
          - file: book/03-credibility/summary
      - file: book/04-cramer-lundberg/index
        sections:
          - file: book/04-cramer-lundberg/model
          - file: book/04-cramer-lundberg/equation
          - file: book/04-cramer-lundberg/lundberg
          - file: book/04-cramer-lundberg/reinsurance
          - file: book/04-cramer-lundberg/ladder-heights
          - file: book/04-cramer-lundberg/approximations
          - file: book/04-cramer-lundberg/large-claims
          - file: book/04-cramer-lundberg/time-of-ruin
          - file: book/04-cramer-lundberg/summary
      - file: book/05-renewal/index
        sections:
          - file: book/05-renewal/model
          - file: book/05-renewal/lundberg
          - file: book/05-renewal/computing
          - file: book/05-renewal/limits
          - file: book/05-renewal/summary
      - file: book/06-heavy-tails/index
        sections:
          - file: book/06-heavy-tails/mean-excess
          - file: book/06-heavy-tails/estimation
          - file: book/06-heavy-tails/pareto
          - file: book/06-heavy-tails/checking
          - file: book/06-heavy-tails/case-study
          - file: book/06-heavy-tails/summary
      - file: book/07-ammeter/index
        sections:
          - file: book/07-ammeter/model
          - file: book/07-ammeter/lundberg
          - file: book/07-ammeter/large-claims
          - file: book/07-ammeter/time-of-ruin
          - file: book/07-ammeter/summary
      - file: book/08-change-of-measure/index
        sections:
          - file: book/08-change-of-measure/classical
          - file: book/08-change-of-measure/other-models
          - file: book/08-change-of-measure/simulation
          - file: book/08-change-of-measure/heavy-tails
          - file: book/08-change-of-measure/summary
      - file: book/09-markov-modulated/index
        sections:
          - file: book/09-markov-modulated/model
          - file: book/09-markov-modulated/lundberg
          - file: book/09-markov-modulated/large-claims-and-time
          - file: book/09-markov-modulated/comparison
          - file: book/09-markov-modulated/summary
      - file: book/10-finite-time/index
        sections:
          - file: book/10-finite-time/annuities
          - file: book/10-finite-time/kendall
          - file: book/10-finite-time/positive
          - file: book/10-finite-time/queues
          - file: book/10-finite-time/summary
      - file: book/11-discounted/index
        sections:
          - file: book/11-discounted/moments
          - file: book/11-discounted/distribution
          - file: book/11-discounted/premiums
          - file: book/11-discounted/summary
      - file: book/12-solvency/index
        sections:
          - file: book/12-solvency/one-period
          - file: book/12-solvency/diffusion
          - file: book/12-solvency/cost
          - file: book/12-solvency/summary
  - caption: Appendices
    chapters:
      - file: book/appendices/a-processes
      - file: book/appendices/b-martingales
      - file: book/appendices/c-renewal
      - file: book/appendices/d-brownian-motion
      - file: book/appendices/e-random-walks
      - file: book/appendices/f-subexponential
      - file: book/appendices/g-convexity
  - caption: Using the book
    chapters:
      - file: book/how-to-use
      - file: docs/library
      - file: docs/reading-claims
      - file: docs/homework
      - file: docs/teaching
      - file: docs/writing-homework
  - caption: Reference
    chapters:
      - file: book/appendices/notation
      - file: book/appendices/distributions
      - file: book/appendices/reproduction
      - file: book/appendices/library
      - file: docs/accuracy
      - file: docs/speed
      - file: book/appendices/bibliography
      - file: genindex
