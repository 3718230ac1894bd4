format_version: 1
look: {notes: false}
experiments:
  many:
    scenario: config/scenarios/laptop.yaml
    draws:
      count: 8
      seed: 3
      ranges:
        market.willingness_to_pay: {low: 0.7, high: 0.95}
        grades.*.refurbish_cost: {low: 0.5, high: 2, times: true}
    axes:
      costs.dismantle: {start: $10, stop: $30, step: $20}
    figures:
      scatter:
        x: market.willingness_to_pay
        y: [gain, profit]
        best: costs.dismantle
        maximize: supply
        labels: {gain: 'Gain \(\Delta\)'}
    tables:
      summary:
        value: gain
        over: draw
        statistics: [min, p25, negative]
        rows: statistic
        columns: costs.dismantle
        mark: least
