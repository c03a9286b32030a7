# Two walkers who meet in a corridor 2 m wide
# Test case III of Roy, Borzi and Habbal (2017). They also show rho = 0.01.
domain:
  box: [-1, -3, 1, 3]
horizon: 5
walkers:
  - {start: [0, -2.5], goal: [0, 2.5]}
  - {start: [-0.5, 2.5], goal: [0.5, -2.5]}
model: fp-nash
fp-nash: {rho: 150, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
