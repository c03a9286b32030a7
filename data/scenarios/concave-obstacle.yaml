# A walker with a cup in its way, whose mouth faces it
# After Echeverria-Huarte et al. (2023), who give no sizes. ANDA passes; the simple social force does not.
domain:
  obstacles:
    - [[-1, 1], [1, 1], [1, -1], [-1, -1], [-1, -0.95], [0.95, -0.95], [0.95, 0.95], [-1, 0.95]]
walkers:
  - {start: [-5, 0], goal: [7, 0], speed: 1.5, radius: 0.225}
model: anda
sfm: {form: simple}
