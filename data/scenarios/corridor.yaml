# Two walkers who meet head-on between walls 1.75 m apart
# The corridor of Echeverria-Huarte et al. (2023), for comparing models: try --set 'walkers.*.speed=3'.
domain: {box: [-8, -0.875, 8, 0.875]}
walkers:
  - {start: [-5, -0.1], goal: [5, 0], heading: [1, 0], speed: 1.5, radius: 0.225}
  - {start: [5, 0.1], goal: [-5, 0], heading: [-1, 0], speed: 1.5, radius: 0.225}
model: anda
sfm: {form: simple}
fp-nash: {terminal: mean, spread: 0.2}
