"""Every small number by which the model and the search decide that two things are the same."""

FEASIBILITY = 1e-7
"""A constraint counts as met if it is missed by no more than this, and as binding if it has no
more room than this. An optimum often sits on a limit, and its price is then copied with eight or
nine digits. Every constraint is a share, so this needs no unit."""

PROFIT = 1e-10
"""The search's accuracy in profit, as a share of M V. Smaller gaps are ties. The rankings of the
paper's Table 2 turn on gaps of 1e-7."""

# A search that runs inside another must be the more exact, or the outer one would follow its
# noise. These three are shares of a scenario's tolerance in profit.
POLICY_SEARCH = 1e-2
"""For the search over shares or caps. A rival policy must win by this much."""
PRICE_SEARCH = 1e-4
"""For the search over the price, which runs inside that one."""
SAME_PROFIT = 1e-6
"""Profits that are closer than this differ by rounding alone."""

LAST_DIGIT = 1e-15
"""The relative error of a few operations on floats. No search can resolve less."""

ROUNDING = 1e-14
"""The same for a whole formula. Two bounds that meet in theory may cross by this much."""

WHOLE_NUMBER = 1e-9
"""A value counts as a whole number of steps, or as the end of a range, within this share of it.
Decimal fractions such as 0.1 have no exact float."""

LEAST_SHARE = 1e-9
"""Where the first subproblem starts. A share of exactly 0 closes the store, and is a candidate of
its own."""

BESIDE_AN_END = 1e-6
"""How far from the end of an interval of length 1 a search looks to see which way profit slopes."""

FIXED_POINT = 1e-10
"""Under caps, the shares have settled when a round changes none by more than this."""

SAME_SHARES = 1e-6
"""Shares that a user copied from a result agree with those computed again within this."""

SAME_DEMAND = 1e-9
"""Under caps, two demands are the same if their logarithms are this close. The fixed point's
error moves the edge of a constraint by about a tenth of that."""

FLAT_CONSTRAINT = 1e-6
"""Under caps, a constraint does not respond to demand if its slope is below this. A difference
across the fixed point's error would have a tenth of that."""

VANISHING = 1e-50
"""Under caps, stands in for a demand or a load of 0, which the chain reaches only as a limit. Its
cube is still a normal float."""

NEARLY_IDLE = 1e-9
NEARLY_ALWAYS_BUSY = 1 - 1e-4
"""Under caps, the shop's utilization u is kept between these two where a formula divides by
log u."""

BALANCED_LOAD = 1e-6
"""Under caps, the mean of the shop's waiting line is 0/0 where its load equals its servers. For
that mean alone, a load that is closer than this share is moved off to it."""

# The rule `free` measures flows in first returns.
LEAST_FLOW = 1e-6
"""The least supply that its climb may reach. Below that the store is as good as closed."""
INSIDE_REGION = 1e-11
"""Its constraints are tightened by this much, so that rounding does not cross them."""
DIFFERENCE_STEP = 1e-6
"""The step of its central differences, near the cube root of a float's precision."""
SAME_START = 1e-4
"""Two starts that are this close in every flow would climb to the same peak."""
NO_FLOW = 1e-12
"""A flow below this is what rounding left of none."""
WHOLE_SHARE = 1 - 1e-10
"""A share above this is what rounding left of all."""

ROUGH_SEARCH = 1e-4
"""The advice is rounded anyway, so its searches for caps stop at this share of the gain."""

LEFT_TO_GAIN = 1e-7
"""A search over a box has converged if the steepest way on gains less than this share of a typical
difference between values in the box."""

SHARP_PEAK = 1e-14
"""The best peak of a variation is climbed once more, to this share of such a difference. Its place
is then the same to about eight digits on any processor."""

NO_LUCK = 1e-6
"""A simulation's control is what rounding left of none if it never reaches this share of one
unit's work. It adds up millions of terms."""

SAME_PEAK = 100
"""Two searches of a variation reached the same peak if their profits are within this many times
a scenario's tolerance. Each may miss a binding constraint by a little."""

SAME_RESULT = 1e-9
"""In a figure or a table, two results tie if they differ by less than this share. That is about
the search's accuracy in the paper's profit."""
