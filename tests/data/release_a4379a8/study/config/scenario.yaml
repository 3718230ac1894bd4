# ILLUSTRATIVE: a made-up laptop maker, in dollars and weeks, that states its market outright.
#
# "By return" marks a value that may be a list: first return, second return, and so on. Its last
# entry holds for all later returns. An scv is a time's variance over its squared mean: 0 is
# constant, 1 is as erratic as an exponential time.
format_version: 1
name: Illustrative laptop
units: {currency: USD, time: week}

market:
  size: 400                   # potential buyers per week
  max_valuation: 2000         # the most anyone would pay; valuations spread evenly from 0 to this
  new_price: 1100
  willingness_to_pay: 0.85    # a refurbished unit's worth to a buyer, as a share of a new one's
  dismantle_price_slope: 0.3  # 0 keeps the price of parts fixed; up to 1, it falls with volume

returns:
  probability: [0.12, 0.15]   # by return: the chance that a sale comes back for a full refund

grades:                       # best first; for each return, the shares sum to 1
  - name: open box
    share: [0.5, 0.3]         # by return, as are the four values below
    refurbish_time: 0.05      # weeks of one technician's time
    refurbish_scv: 0.5
    refurbish_cost: 40
    dismantle_price: 380      # what its parts fetch
  - name: used
    share: [0.35, 0.4]
    refurbish_time: 0.12
    refurbish_scv: 1
    refurbish_cost: [110, 140]
    dismantle_price: 330
  - name: damaged
    share: [0.15, 0.3]
    refurbish_time: 0.3
    refurbish_scv: 2
    refurbish_cost: [320, 380]
    dismantle_price: 220

costs:                        # per unit
  manufacture: 750
  dismantle: 35
  to_refurbishing: 15

stations:                     # times in weeks; holding costs per unit per week
  manufacturing: {servers: 8, mean_time: 0.04, scv: 0.25, holding_cost: 20}  # per open order
  consumers: {mean_time: 3, scv: 0.33}  # until a buyer has kept or returned the product
  evaluation: {servers: 2, mean_time: 0.05, scv: 0.5, holding_cost: 8}
  refurbishing: {servers: 3, holding_cost: 8}
  store: {holding_cost: 10}

policy:
  max_refurbishments: 2       # how often one unit may be refurbished: 0, 1, 2, ... or inf
  priority: grade             # none, type (by return), grade, grade_type, free or stock

constraints:
  min_service_level: 0.8      # the least share of refurbished demand to meet
  max_utilization: 0.98       # of every station, the store included

approximation: paper          # or refined, which is closer to simulation
