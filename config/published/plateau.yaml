# Section 3.3 of the paper: the stretch of the supply curve, under priority on grade, in which
# all of grade 1 and nothing else is refurbished. Used only for comparison.
price: [0.33, 0.345]
supply: [0.0532, 0.0530]
