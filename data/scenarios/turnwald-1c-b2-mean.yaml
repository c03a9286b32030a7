# turnwald-1c-b2 without the reward for pressing against a wall
domain:
  box: [-1, -3, 1, 3]
horizon: 5
walkers:
  - {start: [0, -2.5], goal: [0, 2.5]}
  - {start: [-0.5, 2.5], goal: [0.5, -2.5]}
model: fp-nash
fp-nash: {rho: 150, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5, terminal: mean}
