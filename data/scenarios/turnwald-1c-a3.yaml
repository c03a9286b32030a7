# Two walkers who cross diagonally, each the mirror image of the other
# Test case II of Roy, Borzi and Habbal (2017). They also show rho = 0.01.
domain:
  box: [-1, -1, 8, 8]
horizon: 5
walkers:
  - {start: [1, 1], goal: [6, 4]}
  - {start: [6, 1], goal: [1, 4]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
