# huber-135 with a second walker who does not react, as in the experiment
domain:
  box: [-3, -3, 3, 3]
horizon: 3
walkers:
  - {start: [-1, 0], goal: [2, 0]}
  - {start: [1, 1], goal: [-2, -2], reactive: false}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5, terminal: mean}
