# Two walkers who meet with a pillar between them
# Both set out a little to the same side of it, so one of them must change its mind.
domain:
  box: [-4, -2, 4, 2]
  obstacles:
    - [[0.5, 0], [0.462, 0.191], [0.354, 0.354], [0.191, 0.462],
       [0, 0.5], [-0.191, 0.462], [-0.354, 0.354], [-0.462, 0.191],
       [-0.5, 0], [-0.462, -0.191], [-0.354, -0.354], [-0.191, -0.462],
       [0, -0.5], [0.191, -0.462], [0.354, -0.354], [0.462, -0.191]]
horizon: 5
walkers:
  - {start: [-2.8, 0.3], goal: [2.8, 0]}
  - {start: [2.8, 0.1], goal: [-2.8, 0]}
model: fp-nash
fp-nash: {rho: 200, sigma: 0.3, spread: 0.35, terminal: mean, densities: true}
fp-feedback: {rho: 200, sigma: 0.3, spread: 0.35, densities: true}
