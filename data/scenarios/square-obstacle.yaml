# A walker with a square block in its way
# After Echeverria-Huarte et al. (2023), who give no sizes. ANDA passes; the simple social force does not.
domain:
  obstacles: [[[-1, -1], [1, -1], [1, 1], [-1, 1]]]
walkers:
  - {start: [-5, 0], goal: [7, 0], speed: 1.5, radius: 0.225}
model: anda
sfm: {form: simple}
