# The kink of hopf-lax under diffusion, from a quarter of a second after it began to smooth
# exp(-u / (4 diffusion)) solves the heat equation.
equation: hjb
box: [-0.75, -1, 0.75, 1]
horizon: 0.75
diffusion: 0.025
boundary: exact
exact: >-
  -3*x - 2.8125*(1 - t) - 0.1*ln(
  0.5*exp(-15*y)*erfc((0.75*(1 - t) - y) / sqrt(0.1*(1 - t))) +
  0.5*exp(15*y)*erfc((0.75*(1 - t) + y) / sqrt(0.1*(1 - t))))
