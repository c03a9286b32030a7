# Two walkers who meet at a doorway 1 m wide
domain:
  box: [-4, -2, 4, 2]
  obstacles:
    - [[-0.15, -2], [0.15, -2], [0.15, -0.5], [-0.15, -0.5]]
    - [[-0.15, 0.5], [0.15, 0.5], [0.15, 2], [-0.15, 2]]
horizon: 6
walkers:
  - {start: [-2.6, 0.6], goal: [2.8, 0.6]}
  - {start: [2.8, -0.2], goal: [-2.8, -0.2]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.3, spread: 0.35, terminal: mean, densities: true}
fp-feedback: {rho: 200, sigma: 0.3, spread: 0.35, densities: true}
