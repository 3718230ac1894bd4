# ILLUSTRATIVE. At the low end of its range, too few units come back for today's sales.
name: Television
units: {currency: EUR, time: month, working_hours: 150}
today: {new_sales: 1500, refurbished_price: 1899, refurbished_sales: 45}
market: {new_price: 2799, cannibalization: 30%, refurbished_demand: {elasticity: 2.5}}
returns: {probability: 6%}
grades: [{name: used, share: 100%, refurbish_time: 1 h, refurbish_scv: 1, refurbish_cost: 140, dismantle_price: 800}]
costs: {manufacture: 1650, dismantle: 0, to_refurbishing: 0}
stations: {consumers: {mean_time: 21 days}, refurbishing: {servers: 2}, store: {holding_cost: 45}}
uncertainty: {today.new_sales: [500, 2700]}
approximation: refined
