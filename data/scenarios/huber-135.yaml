# Two walkers whose ways cross at 135 degrees
# Test case I of Roy, Borzi and Habbal (2017). They also show rho = 0.01.
domain:
  box: [-3, -3, 3, 3]
horizon: 3
walkers:
  - {start: [-1, 0], goal: [2, 0]}
  - {start: [1, 1], goal: [-2, -2]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
