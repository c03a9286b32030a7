# A drift that presses everything into a thin layer at a wall, at Peclet number 200
# `exact` is the steady state, which the solution has reached at the horizon to rounding.
equation: fokker-planck
box: [0, 1]
horizon: 3
drift: 1
diffusion: 0.005
boundary: reflecting
initial: 1
exact: "200*exp(200*(x - 1))"
