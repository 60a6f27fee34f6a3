# Sections that were published under another name. Under each page of today stand the old names that its
# address, or one that leads to it, may carry, and the places where their subjects are now treated.
chapters/01-introduction:
  two-problems: "#more-than-two-parts"
  why-many-operators-are-a-difficulty: "#taking-turns-does-not-work"
  the-idea: "#more-than-two-parts"
  a-first-problem: "#a-fountain-in-a-park"
  related-work: "#where-the-idea-stands"
  how-to-read-the-checks: "#how-to-read-this-book"
chapters/02-preliminaries:
  functions: "#the-resolvents-of-functions"
  sets: "#the-resolvents-of-sets"
  projecting-in-two-stages: "#one-projection-after-another"
chapters/03-product-spaces:
  pierra-s-reformulation: "#a-copy-for-each-operator"
  one-copy-fewer: "#where-does-the-last-operator-go"
  the-resolvent-of-k: "#any-number-of-copies"
  the-zeros-and-the-resolvent-of-the-sum: "#the-zeros-are-still-right"
  two-operators-stay-two: "#remark-3-4"
chapters/05-algorithms:
  douglasrachford: "#reduced-dr"
  peacemanrachford: "#theorem-5-1"
chapters/06-experiments:
  two-instances: "#the-generalised-heron-problem"
  the-protocol: "#one-run"
  the-grid-of-parameters: "#choosing-the-parameters"
chapters/07-why-merging-helps:
  a-wall-with-one-vote: "#a-constraint-with-a-small-weight"
  soft-and-stiff-for-any-r: "#which-operator-should-you-merge"
  heron-s-problem-as-two-linear-problems: "#predicting-the-paper-s-figure-4"
  from-a-rate-to-a-count: "#predicting-the-paper-s-figure-4"
  where-the-model-fails: "#predicting-the-paper-s-figure-4"
  other-problems-and-the-wrong-merge: "#which-operator-should-you-merge"
  the-worst-case: "#two-worst-case-rates"
  merging-is-a-weight-and-fresh-news: "#from-weights-to-merging"
  what-the-news-is-worth: "#two-worst-case-rates"
  no-weight-closes-the-gap: "#two-worst-case-rates"
  the-two-shares-measured: "#the-gain-measured"
chapters/08-robustness:
  other-problems-other-orders: "#heron-s-problem-in-eight-cases"
  everyone-at-their-best: "#heron-s-problem-in-eight-cases"
  counts-not-seconds: "#from-a-claim-to-a-test"
  how-sure-is-a-ratio: "#from-a-claim-to-a-test"
  who-wins: "#which-method-wins"
chapters/09-one-family:
  how-does-a-network-come-to-agree: "#graphs-and-their-laplacians"
  which-part-is-to-blame: "#why-is-malitskytam-slow"
  does-the-spectrum-foretell-the-count: "#what-makes-the-star-fast"
  the-network-is-not-everything: "#what-makes-the-star-fast"
  what-came-after-the-paper: "#related-work"
chapters/10-your-problem:
  three-questions-three-functions: "#posing-a-problem"
  terms-from-elsewhere: "#a-term-of-your-own"
  terms-from-pyproximal: reference/interface.html#outside-terms
  data-with-labels: reference/solving.html#labelled-data
  a-method-of-your-own: 15-race-it.html
  the-forces-are-prices: "#lagrange-multipliers"
  constraints-that-contradict-each-other: "#infeasible-problems"
  a-sum-that-falls-without-end: "#unbounded-problems"
chapters/11-behind-a-matrix:
  the-diagonal-tilts: "#from-copies-to-images"
  this-is-admm-and-nearly-osqp: "#this-is-admm"
  the-scale-of-a-row: "#scaling-the-rows"
  what-it-costs-and-what-it-cannot-do: reference/rules.html#composed-terms
chapters/12-applications:
  what-households-spend-on-food: "#quantile-regression"
  if-a-worker-is-lost: reference/solving.html#lost-workers
  when-does-it-pay: reference/solving.html#using-workers
  when-another-tool-is-better: 14-speed.html#which-solver
  where-the-times-come-from: reference/solving.html#timing-rules
chapters/13-no-tuning:
  how-it-works: "#adapting-the-step-size"
  finding-the-step: "#adapting-the-step-size"
  extrapolating: "#anderson-acceleration"
  the-benchmark: "#how-much-does-it-help"
  what-each-half-contributes: "#how-much-does-it-help"
chapters/14-speed:
  against-other-solvers: "#heron-s-problem"
  where-we-lose: "#which-solver"
  starting-from-the-last-answer: "#warm-starts"
  the-sudoku-kernel: reference/solving.html#other-records
  whole-commands: reference/solving.html#other-records
  many-small-problems-at-once: reference/solving.html#other-records
  what-else-we-measured: reference/solving.html#other-records
chapters/api:
  solving: reference/solving.html
  what-every-operator-offers: reference/interface.html
  sets: reference/sets.html
  functions-and-maps: reference/functions.html
  rules: reference/rules.html
  reformulations-and-single-steps: reference/steps.html
  upgrading-from-0-1-0: releases.html#upgrading-from-0-1-0
chapters/notes-on-the-paper:
  in-the-statements: "#errors"
  equation-5-4-an-index: "#other-misprints-and-gaps-in-proofs"
  in-proofs-and-notation: "#other-misprints-and-gaps-in-proofs"
  in-the-experiments: "#caveats"
chapters/releases:
  id1: "#release-0-3-0"
  id2: "#release-0-2-0"
  id3: "#release-0-1-0"
