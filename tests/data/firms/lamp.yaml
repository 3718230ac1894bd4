# ILLUSTRATIVE. Its gain rests on buyers lost beside a full shelf, and on the order of its grades.
name: Desk lamp
units: {currency: USD, time: week, working_hours: 40}
today: {new_sales: 1000, refurbished_price: 70, refurbished_sales: 40, service_level: 70%, stock: 200}
market: {new_price: 100, refurbished_demand: {elasticity: 2}, cannibalization: 20%}
returns: {probability: 10%}
grades:
  - {name: A, share: 50%, refurbish_time: 15 min, refurbish_scv: 0.5, refurbish_cost: 5, dismantle_price: 30}
  - {name: B, share: 50%, refurbish_time: 16 min, refurbish_scv: 0.5, refurbish_cost: 10, dismantle_price: 10}
costs: {manufacture: 50, dismantle: 1, to_refurbishing: 1}
stations: {consumers: {mean_time: 2}, store: {holding_cost: 0.2}}
uncertainty: {market.cannibalization: [10%, 30%]}
