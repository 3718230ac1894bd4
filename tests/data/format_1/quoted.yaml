format_version: 1
experiments:
  cost:
    scenario: config/scenarios/laptop.yaml
    axes:
      costs.dismantle: [10, 20, 30]
    numbers:
      dearest:
        value: gain
        where: {costs.dismantle: 30}
      typical:
        value: profit
        relative_to: {costs.dismantle: 10}
        over: costs.dismantle
        statistics: median
        digits: 2
