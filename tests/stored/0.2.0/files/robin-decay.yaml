# The slowest mode between a Neumann side and a Robin side
# On the right df/dx + f = 0, so the wave number k solves k tan k = 1.
equation: fokker-planck
box: [0, 1]
horizon: 1
diffusion: 1
boundary:
  left: {neumann: 0}
  right: {robin: 1, value: 0}
exact: "exp(-0.8603335890193798^2 * t) * cos(0.8603335890193798 * x)"
