# A mean-field game on the torus: the players seek a valley of the cost, and avoid each other.
equation: mean-field-game
box: [0, 0, 1, 1]
boundary: periodic
horizon: 1
diffusion: 0.1
control_cost: 0.5
running_cost: "f + sin(2*pi*x) + cos(2*pi*y)"
initial: "exp(2*cos(2*pi*(x - 0.25)) + sin(2*pi*y))"
normalise: true
