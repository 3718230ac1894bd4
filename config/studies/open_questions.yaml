# yaml-language-server: $schema=../schemas/config.json
# The questions that the paper leaves open. Each model is a file in src/refurbq/questions.
experiments:
  best_new_price:
    scenario: ../scenarios/graded.yaml
    model: best_new_price
    set: {policy.priority: grade}
    willingness_to_pay: [0.75, 0.80, 0.85, 0.90, 0.95]
    axes:
      market.dismantle_price_slope: [0, 0.7]
      size:  # a firm that sells and works n times as fast has 1/n of the holding costs per buyer
        1×: &own_size
          stations.manufacturing.holding_cost: 1.0e-4
          stations.evaluation.holding_cost: 5.0e-5
          stations.refurbishing.holding_cost: 5.0e-5
          stations.store.holding_cost: 5.0e-5
        1000×: &fast
          stations.manufacturing.holding_cost: 1.0e-7
          stations.evaluation.holding_cost: 5.0e-8
          stations.refurbishing.holding_cost: 5.0e-8
          stations.store.holding_cost: 5.0e-8
    cells_per_job: 4
    figures:
      finding:
        x: market.willingness_to_pay
        y: percent_of_gain_left
        color: size
        columns: market.dismantle_price_slope
        labels:
          size: Speed of the firm
          percent_of_gain_left: Gain that is left (%)
  # The best new price also idles manufacturing. This tells that apart from the price itself.
  equal_load:
    scenario: ../scenarios/graded.yaml
    set: {policy.priority: grade}
    willingness_to_pay: [0.75, 0.80, 0.85, 0.90, 0.95]
    axes:
      firm:
        the paper's: {}
        best price: {market.new_price: 0.645}
        best price at equal load: {market.new_price: 0.645, stations.manufacturing.mean_time: 2.582}
      policy.max_refurbishments: [0, 3]
    cells_per_job: 6
  grading:
    scenario: ../scenarios/graded.yaml
    model: grading
    set: {policy.priority: grade, policy.max_refurbishments: inf}
    willingness_to_pay: [0.75, 0.80, 0.85, 0.90, 0.95]
    axes:
      market.dismantle_price_slope: [0, 0.7]
      parameters.accuracy: [0.5, 0.75, 1]
    cells_per_job: 6
    figures:
      finding:
        x: market.willingness_to_pay
        y: break_even_cost
        color: parameters.accuracy
        columns: market.dismantle_price_slope
        labels: {break_even_cost: The most that a test may cost}
  shared_facility:
    scenario: ../scenarios/single_grade.yaml
    model: shared_facility
    set: {stations.manufacturing.scv: 2}  # each row compares itself with an scv of 0
    willingness_to_pay: {start: 0.80, stop: 0.94, step: 0.02}
    axes:
      market.dismantle_price_slope: [0, 0.7]
      line:
        two servers: {parameters.servers: 2}
        one faster server: &faster  # both mean times divided by 1.35
          parameters.servers: 1
          stations.manufacturing.mean_time: 1.2345679
          grades.*.refurbish_time: 2.4691358
        one faster server and dear backorders:
          <<: *faster
          stations.manufacturing.holding_cost: 0.0004
    cells_per_job: 6
    figures:
      finding:
        x: market.willingness_to_pay
        y: percent_over_steady_supply
        color: line
        columns: market.dismantle_price_slope
        labels: {percent_over_steady_supply: Change in supply (%)}
  # The same question, checked by simulation. Separate lines tell capacity apart from sharing.
  separate_lines:
    scenario: ../scenarios/single_grade.yaml
    check: true
    willingness_to_pay: 0.88
    axes:
      line:
        the paper's: {}
        two servers at manufacturing: {stations.manufacturing.servers: 2}
      stations.manufacturing.scv: [0, 2]
    cells_per_job: 2
  shared_line:
    scenario: ../scenarios/single_grade.yaml
    model: shared_line
    check: {orders: 4000000}
    willingness_to_pay: 0.88
    axes:
      line:
        two servers: {parameters.servers: 2}
        one faster server: *faster
      stations.manufacturing.scv: [0, 2]
    cells_per_job: 2
  categories:
    scenario: ../scenarios/graded.yaml
    model: categories
    parameters: {sold_as: [a, b, b]}  # each row compares itself with one category
    set: {policy.priority: grade}
    axes:
      market.dismantle_price_slope: [0, 0.7]
      spread:  # invented
        narrow: {parameters.worth: [0.87, 0.85, 0.83]}
        wide: {parameters.worth: [0.92, 0.85, 0.78]}
      size:
        1×: *own_size
        10×:
          stations.manufacturing.holding_cost: 1.0e-5
          stations.evaluation.holding_cost: 5.0e-6
          stations.refurbishing.holding_cost: 5.0e-6
          stations.store.holding_cost: 5.0e-6
        100×:
          stations.manufacturing.holding_cost: 1.0e-6
          stations.evaluation.holding_cost: 5.0e-7
          stations.refurbishing.holding_cost: 5.0e-7
          stations.store.holding_cost: 5.0e-7
        1000×: *fast
    cells_per_job: 16
    figures:
      finding:
        x: size
        y: percent_over_one_category
        color: spread
        columns: market.dismantle_price_slope
        labels:
          size: Speed of the firm, against the paper's
          spread: Range of the grades' worth
          percent_over_one_category: Two categories over one (% of profit)
  life_cycle:
    scenario: ../scenarios/graded.yaml
    model: life_cycle
    set: {policy.max_refurbishments: inf}
    parameters: {period: 83.333}  # half of the time that a buyer keeps a product
    willingness_to_pay: [0.80, 0.85, 0.95]
    axes:
      market.dismantle_price_slope: [0, 0.7]
      parameters.policy: [plan, steady_shares, steady_while_stocked, steady]
      life:  # invented
        base: {parameters.lag: 2}
        decaying value: {parameters.decay: 0.01}
        short and steep: {parameters.rise: 3, parameters.fall: 5, parameters.periods: 10}
        very late returns: {parameters.lag: 16}
    cells_per_job: 32
    figures:
      finding:
        x: market.willingness_to_pay
        y: gain
        where:
          parameters.policy: [plan, steady_shares, steady_while_stocked]
          life: [base, decaying value]
        relative_to: {parameters.policy: plan}
        as: ratio
        color: parameters.policy
        style: parameters.policy
        rows: market.dismantle_price_slope
        columns: life
        labels:
          market.dismantle_price_slope: k
          gain: Share of the best plan's gain
          plan: the best plan
          steady_shares: steady shares, at a price that sells the stock
          steady_while_stocked: steady shares and price, offered while stock lasts
      harder_finding:  # the steady price loses so much in these lives that it would hide the rest
        x: market.willingness_to_pay
        y: gain
        where:
          parameters.policy: [plan, steady_shares]
          life: [short and steep, very late returns]
        relative_to: {parameters.policy: plan}
        as: ratio
        color: life
        style: life
        columns: market.dismantle_price_slope
        labels:
          market.dismantle_price_slope: k
          gain: Share of the best plan's gain
          plan: the best plan
          steady_shares: steady shares, at a price that sells the stock
