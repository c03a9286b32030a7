# gait-posture on open ground, with a rho that does make them avoid each other
horizon: 1
walkers:
  - {start: [-7.5, -7.5], goal: [7.5, 7.5]}
  - {start: [-7.5, 7.5], goal: [7.5, -7.5]}
model: fp-nash
fp-nash: {rho: 5000, sigma: 0.2, alpha: 100, nu: 1, spread: 0.5}
