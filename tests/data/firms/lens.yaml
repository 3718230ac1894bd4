# ILLUSTRATIVE. A shop that sells two lenses a month, and never runs out.
name: Camera lens
units: {currency: CAD, time: month, working_hours: 170}
today: {new_sales: 38, refurbished_price: 780, refurbished_sales: 2, service_level: 100%}
market: {new_price: 949, cannibalization: 50%, refurbished_demand: {elasticity: 3}}
returns: {probability: 8%}
grades: [{name: mint, share: 100%, refurbish_time: 1 h, refurbish_scv: 0.3, refurbish_cost: 60, dismantle_price: 420}]
costs: {manufacture: 720, dismantle: 0, to_refurbishing: 0}
stations: {consumers: {mean_time: 10 days}, store: {holding_cost: 8}}
approximation: refined
