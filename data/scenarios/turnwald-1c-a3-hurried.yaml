# turnwald-1c-a3 in one second on open ground, with the drift of five
# The controls must supply most of the speed, and the bound holds them back.
horizon: 1
walkers:
  - {start: [1, 1], goal: [6, 4], drift: [1, 0.6]}
  - {start: [6, 1], goal: [1, 4], drift: [-1, 0.6]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5, bound: 5}
