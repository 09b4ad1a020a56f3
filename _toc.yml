format: jb-book
root: book/index
parts:
  - caption: Chapters
    chapters:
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
      - file: book/06-heavy-tails/index
  - caption: Using the book
    chapters:
      - file: book/how-to-use
      - file: docs/teaching
  - caption: Reference
    chapters:
      - file: book/appendices/reproduction
      - file: book/appendices/library
      - file: docs/accuracy
      - file: book/appendices/bibliography
