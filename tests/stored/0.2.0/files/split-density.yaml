# A bounded control of time and place that splits a Gaussian in two
equation: fp-control
box: [-3, 3]
horizon: 2
diffusion: 0.05
initial: "exp(-x^2/0.5)/sqrt(0.5*pi)"
target: "(exp(-(x - 1.2)^2/0.18) + exp(-(x + 1.2)^2/0.18))/sqrt(0.72*pi)"
control: time-and-place
control_cost: 0.01
bounds: 0.6
tolerance: 0.01
