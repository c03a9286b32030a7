# turnwald-1c-a3 with a bound on the controls that is active
# It keeps the terminal cost of the paper, whose case it is.
domain:
  box: [-1, -1, 8, 8]
horizon: 5
walkers:
  - {start: [1, 1], goal: [6, 4]}
  - {start: [6, 1], goal: [1, 4]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5, bound: 0.4}
