# gait-posture at walking pace, 1.41 m/s
# It keeps the terminal cost of the paper, whose case it is.
domain:
  box: [-10, -10, 10, 10]
horizon: 15
walkers:
  - {start: [-7.5, -7.5], goal: [7.5, 7.5]}
  - {start: [-7.5, 7.5], goal: [7.5, -7.5]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
