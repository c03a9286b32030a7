# A made-up solution on a torus, with a drift that changes in time
# The source is what makes `exact` solve the equation. The drift has no divergence.
equation: fokker-planck
box: [0, 0, 1, 1]
horizon: 1
drift: ["cos(3*t)*sin(2*pi*y)", "t"]
diffusion: 0.02
boundary: periodic
source: >-
  exp(-t) * ((0.16*pi^2 - 1) * sin(2*pi*x)*cos(2*pi*y)
  + 2*pi*cos(3*t)*sin(2*pi*y) * cos(2*pi*x)*cos(2*pi*y) - 2*pi*t * sin(2*pi*x)*sin(2*pi*y))
exact: "1 + exp(-t)*sin(2*pi*x)*cos(2*pi*y)"
