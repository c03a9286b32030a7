# Two walkers who cross at right angles, at 21 m/s, too fast to swerve
# Test case IV of Roy, Borzi and Habbal (2017), as printed. They also show rho = 0.01.
domain:
  box: [-10, -10, 10, 10]
horizon: 1
walkers:
  - {start: [-7.5, -7.5], goal: [7.5, 7.5]}
  - {start: [-7.5, 7.5], goal: [7.5, -7.5]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
