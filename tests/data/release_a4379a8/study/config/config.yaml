look: {width: 85 mm, font: serif, latex: booktabs}
default_figures: false

experiments:
  # How many technicians should the firm hire? This uses the library's own model.
  staff:
    scenario: scenario.yaml
    willingness_to_pay: {start: 0.5, stop: 0.9, step: 0.01}
    axes:
      costs.technician: {start: 50, stop: 1000, step: 50}
      stations.refurbishing.servers: [1, 2, 3]
    cells_per_job: 30
    figures:
      map:
        x: market.willingness_to_pay
        y: costs.technician
        best: stations.refurbishing.servers
        fill: stations.refurbishing.servers
        labels: {stations.refurbishing.servers: Technicians}

  # What would a legal quota on refurbishing cost the firm? This uses models/quota.py.
  quota:
    scenario: scenario.yaml
    model: quota
    check: {orders: 600000}  # `true` takes five times as long, and gives narrower intervals
    willingness_to_pay: [0.55, 0.65, 0.75]
    axes:
      parameters.least: [0, 0.9]
    figures:
      lead:
        x: market.willingness_to_pay
        y: simulated_profit
        relative_to: {parameters.least: 0}
        labels: {parameters.least: Quota}
    tables:
      lead:
        rows: market.willingness_to_pay
        value: [profit, simulated_profit]
        relative_to: {parameters.least: 0}
        digits: 3
        labels: {parameters.least: Quota}
