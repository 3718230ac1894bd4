# Stored files of format 1, which every later release must open. Do not edit or regenerate them.
willingness_to_pay: [0.7, 0.85]
experiments:
  stored:
    scenario: scenario.yaml
    axes:
      returns.probability.1: [0.25]
