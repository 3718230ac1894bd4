// The article. It places facts and computes none: contents.py lists the sets that it quotes, and
// tests/studies/test_worded_claims.py tests what it says in words alone.
#let facts = json("facts.json")
#let (calibration, limits, findings, readings, accuracy) = facts
#let (robustness, wear, caps, demand, new_price, setup) = facts
#let title = "[Re] A General Queuing Network Model to Optimize Refurbishing Policies"

#set document(title: title, author: facts.author, date: none, keywords: sys.inputs.digest)
#set page(paper: "a4", margin: (x: 21mm, top: 21mm, bottom: 23mm), numbering: "1")
#set text(size: 11pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.58em, spacing: 0.95em)
#set heading(numbering: "1")
#show heading: set text(size: 13pt)
#show heading: set block(above: 1.4em, below: 0.8em)
#set math.equation(numbering: "(1)")
#show figure.caption: set text(size: 8.5pt)
#show figure.caption: set align(left)
#show figure.where(kind: table): set figure.caption(position: top)
#set figure.caption(separator: ". ")
#set table(stroke: none, inset: (x: 4pt, y: 2.5pt), align: left)
#show table: set text(size: 8.5pt)
#show table: set par(justify: false, leading: 0.45em)
// The facts are plain text, in which λ_30 stands for a subscript.
#show regex("[cλμ]_\d+"): symbol => {
  let (letter, index) = symbol.text.split("_")
  [#letter#sub(typographic: false, index)]
}

// An exhibit has the paper's number if the paper has it, and a letter if it is ours.
#let exhibit(mark, body, caption) = figure(
  body,
  caption: caption,
  numbering: _ => mark,
  placement: auto,
)
// At the full width, only a figure's subscripts are smaller than 7 points.
#let picture(mark, name) = exhibit(
  mark,
  image(name + "." + sys.inputs.figures, width: 100%),
  facts.captions.at(name),
)
#let ruled(headings, columns: none, ..cells) = table(
  columns: if columns == none { headings.len() } else { columns },
  table.hline(stroke: 0.8pt),
  table.header(..headings.map(strong)),
  table.hline(stroke: 0.4pt),
  ..cells,
  table.hline(stroke: 0.8pt),
)
#let quoted(grid) = ruled(grid.headings, ..grid.rows.flatten())

#text(size: 9pt, tracking: 0.05em, upper[Replication / Operations research])
#block(above: 0.8em, par(justify: false, text(size: 18pt, weight: "bold", title)))
#text(size: 11pt, facts.author)
#line(length: 100%, stroke: 0.4pt)

*Abstract.* Vorasayan and Ryan ask which returned products a manufacturer should refurbish, and at
what price it should resell them. They answer with a network of five queues. We rebuilt their model
from their text. With every number and cost as printed, and a constant dismantling price, it never
refurbishes in the cases of their Table 2. With one fitted slope and six readings of an unclear text,
it gives #limits.matched of that table's #limits.cells rankings. The paper's #findings.number
conclusions then mostly have the right sign, and we give each a size. Simulation shows that about
four fifths of one effect in our version, that of erratic repair times, is an error of the paper's
approximation. In random products that refurbish only some of their returns, the conclusions rarely
reverse, but several effects are often too small to count. This is a partial replication: the slope is
calibrated to the paper's own results, and we never saw the paper's figures.

#line(length: 100%, stroke: 0.4pt)

= The question

A manufacturer builds new products to order, and some of them come back. It can dismantle a return
for its parts, or refurbish it and sell it again at a lower price. Refurbishing earns more than
dismantling, but it takes buyers away from the new product, and it needs a workshop and a stock.
Vorasayan and Ryan @vorasayan_ryan_general, whom we call _the paper_, model this as an open queueing
network. They ask how the best policy responds to erratic working times, to a limit on how often a
product is refurbished, to the rate of returns, and to sorting the returns.

We wrote the model again from the paper's text alone. @model gives the model, @program our program,
and @obstacles what stood in the way. Five sections then give one claim each. Exhibits with a number
are our versions of the paper's own, and those with a letter are new.

= The model <model>

#picture("1", "figure1") <stations>

@stations shows the five stations. The manufacturer chooses the price $P_"ref"$ of a refurbished
product, and the share of each kind of return that it refurbishes. The new price $P_"new"$ is given.
Buyers value a new product uniformly between 0 and 1, and a refurbished one at the share $delta$ of
that. Where both products sell, the demands per unit of time are

$ lambda_"new" = 1 - (P_"new" - P_"ref") / (1 - delta), quad
  lambda_"ref" = (P_"new" - P_"ref") / (1 - delta) - P_"ref" / delta. $

A _class_ $(l, r)$ is the $l$-th return of a product, in the condition or _grade_ $r$. A sale comes
back with the probability $p_"cr"^((l))$, the share $q^((l,r))$ of those returns has the grade $r$,
and the policy refurbishes the share $p_"mr"^((l,r))$ of the class. From $y_0 = lambda_"new"$ sales,
the flows that are refurbished, dismantled and resold are

$ x_(l r) = y_(l-1) p_"cr"^((l)) q^((l,r)) p_"mr"^((l,r)), quad
  d_(l r) = y_(l-1) p_"cr"^((l)) q^((l,r)) - x_(l r), quad
  y_l = sum_r x_(l r). $

No product is refurbished more than $eta$ times. The _supply_ is $lambda_4 = sum x_(l r)$, and the
dismantled flow is $lambda_30 = sum d_(l r)$. Without sorting, every class has the same share. To
_sort_ is to refurbish the best kinds first, and to repair the quickest first. The paper sorts by
grade, by _return count_ $l$ (which it calls type), or by both.

The queues are estimated by parametric decomposition @whitt_1983. The _scv_ of a time is its variance
over its squared mean, so an erratic time has a high one. A station with the utilization $rho$ has
the scv $c_a^2$ for the gaps between its arrivals, and $c_s^2$ for its service. With one server, it
passes on departures with the scv $c_d^2$, and holds $N$ units on average:

$ c_d^2 = (1 - rho^2) c_a^2 + rho^2 c_s^2, quad
  N = rho + (c_a^2 + c_s^2) / 2 dot rho^2 / (1 - rho) dot
  exp(-(2 (1 - rho) min(c_a^2 - 1, 0)^2) / (3 rho (c_a^2 + c_s^2))). $ <queues>

A branch that is taken with the probability $p$ has the scv $p c_d^2 + 1 - p$. The store is a queue
too, whose "server" is the stream of buyers, so its utilization $lambda_4 \/ lambda_"ref"$ is the
share of them who find a unit. That share must reach a level $gamma$, and no utilization may
exceed $1 - epsilon$. A return is refunded in full, so the profit per unit of time is

$ Pi = & P_"new" lambda_"new" (1 - p_"cr"^((1))) + P_"ref" sum x_(l r) (1 - p_"cr"^((l+1)))
       + (1 - k lambda_30) sum macron(P)_"dis"^((r)) d_(l r) \
       & - c_12 lambda_"new" - c_30 lambda_30 - sum (c_34 + c_45^((r))) x_(l r) - sum h_i N_i. $ <profit>

Here $c_12$, $c_30$, $c_34$ and $c_45$ are the costs of making, dismantling, moving and repairing a
unit, $h_i$ is the cost of holding one at station $i$, and $macron(P)_"dis"$ is the price of its
parts. The slope $k$ is ours. The _gain_ is the best profit less that of refurbishing nothing.

The paper has two scenarios, whose values are in @parameters at the end. Figures 2 and 3 have one
grade and no limit $eta$. Table 2 and Figures 4 and 5 have three grades, and second returns come in
worse grades than first ones. We find the best price and shares at #setup.delta_count values of
$delta$ from #setup.deltas. As $delta$ rises, these optima trace a _supply curve_, of the price
against the supply.

= Our program <program>

We implement the whole of the paper's method. The scv of each flow follows the hybrid routing of its
Appendix B. Sorted returns wait by its rule of the shortest expected processing time (SEPT). The
search solves its _subproblems_, each of which refurbishes all of the best few kinds of return, a
share of the next kind, and none of the rest. In each we scan that share and refine every peak, and
at each share we do the same for the price. The best result must then beat refurbishing nothing.

We add two checks on @queues, which we call _the paper's formula_. A simulator follows every product
through the five stations. Our _refined formula_ estimates each queue from the variance of its
arrivals over the time that it takes to empty, and not from the gaps between them. It borrows from
Whitt and You @whitt_you_2020 the idea of describing a flow by its variance at every time scale.
Results are by the paper's formula unless we say otherwise.

The program is refurbq #setup.version, in Python. It computes with NumPy, SciPy and pandas, simulates
with Numba, and draws with Matplotlib. Its repository pins the version of each, and the command
`make` there has Snakemake rebuild every result and figure of this article. The file
`docs/replication.md` is the article's _supplement_.

= What stood in the way <obstacles>

We have no code of the authors', and our copy of the paper has no figures. We can therefore compare our
curves only with what its text says of them. Its printed results are the #limits.cells rankings of
Table 2, and two pairs of a price and a supply in its section 3.3.

The model is also incomplete as printed. The paper lists a "starting price" for dismantled products,
and never says how the actual price differs from it. We let the price fall with the volume, as in
@profit. In several other places the text is silent, or disagrees with itself. @departures lists
what we chose. We call each such choice a _reading_, and the supplement adds three that change no
result.

#exhibit(
  "A",
  ruled(
    ([The paper], [We use], [Why]),
    columns: (1.1fr, 0.8fr, 1.1fr),
    [It has no rule for the price of dismantled products.],
    [The price falls with volume, at the slope $k$ = #calibration.slope.],
    [The slope is calibrated; see @table2.],
    [The grades' costs are called $c_34$, the cost of moving a return.],
    [They replace $c_45$, the cost of repair. \*],
    [Over first returns they average 0.06, which is the value of $c_45$.],
    [A return past the limit $eta$ earns nothing for its parts.],
    [It earns like any other. \*],
    [It is dismantled too. Leaving it unpaid punishes low limits.],
    [At $eta = 0$ only stations 1 and 2 exist, and yet return $eta + 1$ is always dismantled.],
    [Returns are still refunded and dismantled. \*],
    [Without refunds, $eta = 0$ would beat every other limit. Table 2 ranks it last.],
    [It does not say whether Table 2 sorts the returns.],
    [They are not sorted. \*],
    [The paper takes up sorting only in its next section.],
    [Its section 3.2 has worse grades in later returns. Its section 4 says that the grades did not vary.],
    [They vary, as in section 3.2.],
    [That section prints the shares, and section 3.3 argues from them.],
    [It gives no scv for each grade's repairs.],
    [Each has #setup.graded.repair_scv.],
    [That is its only scv of repairs.],
    [Evaluation works at the rate $mu_3 = 0.3$, and refurbishing at $mu_4 = 0.6$.],
    [The two are swapped.],
    [The repairs of its section 3.2 take 3.334 on average, which is 1/0.3. Its section 3.1 calls evaluation lightly loaded.],
    [The revenue from resales is summed from $l = 2$.],
    [Every resale earns its price.],
    [Taken literally, first refurbishments would be given away. We read the index as that of the next return.],
    [A wait under priority depends on the load of single classes.],
    [It depends on the load of all classes ahead.],
    [This is Cobham's formula, which our simulator confirms.],
    [The scv of repairs is divided by a further sum over the grades.],
    [There is no such division.],
    [It would drop the spread between the grades' times.],
  ),
  [Where we depart from the paper. We chose the four readings that have a star with Table 2 in view.],
) <departures>

= As printed and with _k_ = 0, the model never refurbishes in Table 2

@readings undoes our readings, one at a time and then several at once.
#if readings.printed != none [
  The row #readings.printed.label has every number and cost as printed. It also has a constant
  dismantling price, $k = 0$, which the paper does not print. *It refurbishes in
  #readings.printed.figure4 optima behind Figure 4 and Table 2.* The #readings.printed.matched
  rankings that still match are those in which the paper refurbishes nothing either.
  #if readings.printed.falling_price != none [
    #let falling = readings.printed.falling_price
    A falling price does not close the gap. Refurbishing then starts at
    $k$ = #falling.refurbishes_from. At $k = 1$ it pays in #falling.refurbishing_at_k_1 cells of the
    table, against the paper's #limits.refurbishing. No $k$ up to #readings.largest_refit matches more than
    #falling.most_matched rankings.
  ]
  The printed text may thus have slips in it, or we may have misread it.

  That row is not the printed model in full, since it keeps the last three departures of
  @departures. At $eta = 0$ the paper says two things, and the row takes the one without returns.
  Those optima are in the count, and cannot refurbish either way. The simpler scenario of the paper's
  section 3.1 does refurbish in that row, in #readings.printed.figure3 optima behind Figure 3.
]

#exhibit(
  "B",
  quoted(readings.table),
  [
    Other readings of the paper, at our calibrated $k$ unless they say otherwise. That $k$ was fitted
    to our reading, so a rival that misses some rankings also gets its own best $k$, from 0 to
    #readings.largest_refit. R1 does not, as its point is to fix $k$. The numbered columns say whether
    each conclusion of @conclusions holds. "Slight" means no material effect, and a dash that the
    case never arises. Conclusion 8 has no column, since it rests on a scenario of ours.
  ],
) <readings>

= Six readings and one fitted slope give Table 2 <table2>

The paper's Table 2 ranks the limits $eta$ by profit. *Our version matches
#limits.matched of its #limits.cells rankings, and that match is calibrated.* It needs each of the
four readings with a star: with any one undone at the same $k$, at most half of the rankings match.
The first three are rows of @readings. For the fourth, sorting by return count matches
#limits.matched_by_type rankings, and sorting by grade or by both matches
#limits.matched_by_other_rules.

The match needs two more readings, which take the paper's own numbers.
#if readings.matches != none [
  If later returns have the grades of first ones, only #readings.matches.same_grades rankings match.
  Steadier repairs also cost some: #readings.matches.exponential_repairs match if each grade has an
  scv of 1, and #readings.matches.constant_repairs if it has an scv of 0.
]
The formula for the queues matters less, as our refined one matches #findings.refined_matches of the
rankings too.

#exhibit(
  "2",
  quoted(limits.table),
  [
    The limits $eta$ from the most profitable to the least, with $k$ calibrated. Each row is for one
    probability that a refurbished product comes back.
  ],
)

#if limits.proof != none [
  The rankings turn on gaps in profit as small as #limits.proof.least_gap, so a search that missed
  an optimum slightly could change them. We therefore bound each optimum from above, by branch and
  bound in interval arithmetic. This *proves #limits.proof.rankings rankings*, within our reading of
  the model. The proof covers every price, and every value of the one share that all unsorted
  returns have in common. It does not show that the authors solved the same model.
]

Little money rests on the rankings. Among the limits that allow refurbishing, choosing the worst
loses #limits.at_stake of the gain. A limit helps only because second returns come in worse grades,
and a shop that sorts by grade avoids those anyway. With such sorting, it is best to have no limit
in #limits.no_limit_if_sorted cells that refurbish. Without it, that is so in
#limits.no_limit_if_unsorted.

#picture("A", "calibration") <evidence>

@evidence shows the evidence on the slope. Besides Table 2, the paper describes a _stretch_ of its
supply curve on which only the best grade is refurbished, and quotes the prices
#calibration.quoted_prices from it.
#if calibration.fit != none [
  Table 2 allows $k$ from #calibration.fit.by_table. Our stretch holds both prices for $k$ from
  #calibration.fit.by_rounded_prices if they are rounded, and from #calibration.fit.by_prices if
  they are exact. We tried $k$ in steps of #calibration.fit.step.
]
We use $k$ = #calibration.slope. The paper also quotes the supplies #calibration.quoted_supplies at
those prices. They hardly depend on $k$, and we fit nothing to them. Ours are within
#calibration.supply_miss of them at every $k$. At our $k$, they agree in every printed digit once the
rounding of the prices is allowed for. This is our best independent check of the demand, the flows
and the store.

#if calibration.fit != none [
  *The form of the price is not identified.* Every form in @forms that falls with volume can match
  all of Table 2. The stretch rules out those in which a grade's price follows its own volume, and
  leaves three. The authors may have used any of those.
  #if calibration.fit.round_price != none [
    The price "#calibration.fit.round_price" matches all of Table 2, both prices and both supplies,
    with a round number that an author might choose. That is a hint and no proof, so we keep our form.
  ]

  #exhibit(
    "C",
    quoted(calibration.fit.forms),
    [
      Forms of the price of a dismantled unit, each fitted with $k$ as its one parameter. The last
      column has the values at which the stretch holds both of the paper's rounded prices.
    ],
  ) <forms>
]

#place.flush()
= The conclusions mostly have the right sign

The paper's text states its conclusions without sizes. @conclusions gives each a size and a verdict, and
@manufacturing, @repeatability and @priority show the curves behind them. We call a change _material_
if it exceeds #findings.material of the price, supply or profit concerned. A conclusion _holds_ if
some material change supports it, and none goes against it. It holds _in part_ if material changes
go both ways, or if we can confirm only one of its two parts. By the paper's formula,
#findings.tally.hold conclusions hold and #findings.tally.in_part in part. By our refined formula,
#findings.refined_tally.hold hold and #findings.refined_tally.in_part in part. We set the threshold
after seeing the results, and the supplement counts the verdicts at others.

#let rows_of(conclusion) = {
  let across = table.cell.with(rowspan: conclusion.effects.len())
  let (first, ..others) = conclusion.effects
  let sizes(effect) = (effect.measured, effect.cases, effect.median, effect.range, effect.refined_median)
  (across(conclusion.number), across(conclusion.statement), ..sizes(first))
  (across(conclusion.verdicts), ..others.map(sizes).flatten())
}
#exhibit(
  "D",
  ruled(
    ([], [The paper concludes], [Change in], [Cases], [Median], [Range], [Refined], [Verdict]),
    columns: (auto, 1fr, auto, auto, auto, auto, auto, 20.5mm),
    ..findings.conclusions.map(rows_of).intersperse(table.hline(stroke: 0.2pt)).flatten(),
  ),
  [
    The paper's conclusions, with $k$ calibrated. "Refined" is the median by our refined formula. In
    1 to 3 we raise an scv from #findings.scvs. In 4 we compare a limit of one with the best higher
    limit. In 5 and 6 we raise the probability that a refurbished product comes back from
    #findings.later_returns. A case is one value of $delta$. Row 4 pools the three probabilities, and
    rows 5 and 6 pool the four limits $eta$ above 0. Profit is compared in every case, even where
    nothing is refurbished, and price and supply only where something is at both ends of the step.
    The two effects with a † count only the cases that refurbish some returns and not all, which is
    how we read the paper's conditions on them.
  ],
) <conclusions>

If more refurbished products come back, profit falls by #findings.returns_cost.range, with a median
of #findings.returns_cost.median. While only some returns are refurbished, sorting them by grade
adds #findings.sorting_adds.range, and a limit of one beats higher limits by only
#findings.once_adds.range. These are unrelated changes, so their sizes do not rank their causes. We
calibrated $k$ to the table that shows the last effect, so conclusion 4 is no independent
confirmation. Conclusion 6 reverses once every return is refurbished, because more returns then mean
more to sell.

The paper gives no example for conclusion 8, so we invented a product that wears, whose later
repairs cost more. The lead in @conclusions is at the limit $eta = 3$, which is a poor choice for a
shop that sorts by grade alone. Such a shop can avoid the dear repairs with a lower limit. If each
rule has its own best limit, sorting by both adds #wear.both_at_best_limit, for $delta$ from
#wear.deltas. What is left of the conclusion, in this example, is that sorting by both does the work
of a well-chosen limit.

#picture("4", "figure4") <repeatability>
#picture("5", "figure5") <priority>

#place.flush()
= Four fifths of the effect in our Figure 3 is an error of the formula

The paper says that erratic repairs lower the best supply, and so they do in @refurbishing, our
version of its figure. But @queues passes the variability of repairs on to the store, whose real
stock hardly feels it. A busy store responds to the variance of its arrivals over a long time, and
over such a time the workshop only passes on what it receives. The refined formula allows for this.

@shifts compares both formulas with simulation.
#if accuracy.shift != none [
  At $delta$ = #accuracy.shift.delta, the paper's formula has the supply fall by
  #accuracy.shift.by_formula. *In simulation it falls by #accuracy.shift.simulated, or
  #accuracy.shift.share of that.*
]
The sign is still the paper's.
#if readings.figure3 != none [
  The size of the fall also depends on our readings, so the paper's own figure may show another. By the paper's formula, the fall becomes
  #readings.figure3.constant_price with $k = 0$, #readings.figure3.printed_rates with the printed
  rates, and #readings.figure3.all_printed with both. We simulated only
  our own reading.
]
The effect of erratic manufacturing, in @manufacturing, stands in simulation.

#exhibit(
  "E",
  quoted(accuracy.shifts),
  [
    The change in the best supply and profit, as an scv rises from #findings.scvs. Each ± is a 95%
    interval. To find a simulated optimum, we simulate four policies around the formula's optimum,
    on the same random numbers. Only the curvature of profit comes from the refined formula.
  ],
) <shifts>

#picture("2", "figure2") <manufacturing>
#picture("3", "figure3") <refurbishing>

For profit itself the paper's formula is good, as @errors shows. At the paper's optima it misses the
simulated profit by #accuracy.mean_error on average, and #accuracy.worst_error at worst. It is less
good for the store's stock. We also drew _held-out_ scenarios, which played no part in developing
the refined formula, and are far more varied than the paper's. There the refined formula is the
better on average, but not in its worst error in profit. That case earns only
#accuracy.worst_case_profit of the median profit, which magnifies its error.

#exhibit(
  "F",
  quoted(accuracy.errors),
  [
    The mean absolute error against simulation, with the worst in brackets. Errors include the
    simulation's noise, whose mean 95% half-width is in the last column. The worst error in a sample
    is no bound.
  ],
) <errors>

#place.flush()
= The conclusions rarely reverse while some returns are left over

The paper draws general advice from one set of numbers. We drew #robustness.draws random products
around it, and tested each conclusion again.
#if robustness.slopes != none [
  The draws vary our slope $k$ too, from #robustness.slopes.
]
We fixed the ranges before we saw any result. A share of these draws is no probability about real
firms.

#picture("B", "robustness") <draws>

@draws splits the draws by how much is refurbished, a split that we made after seeing the results.
The draws in which only some returns are refurbished are a minority. There are
#robustness.if_some.draws_of_1_to_7 of them for conclusions 1 to 7, and #robustness.if_some.draws_of_8
for conclusion 8. *No conclusion reverses in more than #robustness.most_reversed_if_some of those
draws.* That is less than saying that they hold. Conclusions 1 to 4 hold in full in only
#robustness.if_some.hold_1_to_4 of them, mostly because a change is too small to count. The others
hold in full in #robustness.if_some.hold_5_to_8, and sorting by grade typically accounts for
#robustness.sorting_saves of the gain.

Once every return is refurbished, the firm cannot choose to supply more. Variability then changes the
policy little, and more returns mean more to refurbish. That case is common, as it covers
#robustness.all_refurbished of the draws that test the first conclusion. So conclusion 6 reverses in
#robustness.shift_reversed of all its draws. The supplement repeats the test without three of the
paper's assumptions.

= Past the paper

The repository goes further in three ways, each with its own page. In the paper's small workshop,
pausing whenever the stock reaches a cap adds #caps.lead to the profit of sorting by grade. That
lead shrinks with more buyers and servers, and nearly vanishes if buyers who find the store empty
order a new product.

The paper's demand has most refurbished buyers giving up a new product. If only #demand.low_percent
did, as was measured for used books @ghose_2006, the gain would rise by #demand.points percent of the
profit, depending on $delta$.
#if demand.lines != none [
  If demand also responded far less to the price, it would rise by #demand.lines.flat_points percent.
]

We also answer the four questions that the paper leaves open, and ask what remains if the firm is a
monopolist that chooses its new price too. It then keeps #new_price.left of the gain, for $delta$ from
#new_price.deltas and $k$ from #new_price.slopes. Part of that loss comes from an emptier factory. A
firm that sells and works a thousand times as fast, so that its queues cost little, keeps
#new_price.left_if_fast. The authors' earlier article @vorasayan_ryan_2006 assumes a competitive
market, in which the firm has no such choice.

= Limits

- *The slope $k$ is fitted.* We chose it, its form and four readings with Table 2 in view. The match
  shows that the paper's results are consistent with a model close to its text. It does not show
  that this is the authors' model.
- *We never saw the paper's figures.* Ours agree with what its text says of them, and might still
  look different.
- *The authors' 2006 article @vorasayan_ryan_2006 may settle $k$.* An open copy is listed at
  #link("https://lib.dr.iastate.edu/imse_pubs/26")[lib.dr.iastate.edu/imse_pubs/26], but we could read
  no more than the start of its abstract. The first author's dissertation may settle it too, and we
  have not seen that.

#let parameter(symbol, meaning, key) = (
  symbol, meaning, setup.single_grade.at(key), setup.graded.at(key),
)
#exhibit(
  "G",
  ruled(
    ([Symbol], [Meaning], [One grade], [Three grades]),
    ..parameter($P_"new"$, [New price], "new_price"),
    ..parameter($p_"cr"^((l))$, [Probability of a first return, and of a later one], "return_probabilities"),
    ..parameter($q^((1,r))$, [Shares of the grades in first returns], "first_grades"),
    ..parameter($q^((l,r))$, [Shares of the grades in later returns], "later_grades"),
    ..parameter($macron(P)_"dis"$, [Starting price of a dismantled unit], "parts_prices"),
    ..parameter($c_45$, [Cost of a repair], "repair_costs"),
    ..parameter($c_12, c_30, c_34$, [Costs of making, dismantling and moving], "other_costs"),
    ..parameter($h_i$, [Holding costs at stations 1 to 5, in units of $10^(-4)$], "holding_costs"),
    ..parameter($1 \/ mu_i$, [Mean times at stations 1 to 3], "other_times"),
    ..parameter($1 \/ mu_4$, [Mean time of a repair], "repair_times"),
    ..parameter($c_s^2$, [The scv at stations 1 to 3], "other_scvs"),
    ..parameter($c_s^2$, [The scv of a repair], "repair_scv"),
    ..parameter($eta$, [Limit on refurbishments], "limit"),
    ..parameter($k$, [Slope of the dismantling price (calibrated)], "slope"),
    ..parameter($gamma$, [Least share of buyers served (our choice)], "least_served"),
    ..parameter($epsilon$, [Least spare capacity (our choice)], "least_spare"),
  ),
  [
    The two scenarios of the paper's section 3, read as in @departures. Each value holds unless an
    experiment varies it. Grades run from the best to the worst. The paper gives no value for $gamma$
    or $epsilon$, and needs $gamma$ below $delta$. Rows R8 and R9 of @readings try other values.
  ],
) <parameters>

#set text(size: 9pt)
#bibliography("references.bib", title: "References", style: "ieee")
