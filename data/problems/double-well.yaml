# A density that settles into the two wells of the potential (x^2 - 1)^2
# `exact` is the steady state, which the solution has reached at the horizon to rounding.
equation: fokker-planck
box: [-2.5, 2.5]
horizon: 10
drift: "-4*x*(x^2 - 1)"
diffusion: 1
boundary: reflecting
initial: "exp(-x^2 / 0.18) / sqrt(0.18*pi)"
exact: "exp(-(x^2 - 1)^2) / 1.97373215008978"
