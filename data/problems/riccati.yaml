# Quadratic costs, whose value function stays a paraboloid
# With s = 1 - t it is (w'/w) (x^2 + y^2) + 4 diffusion ln(w), where w = cosh(s) + sinh(s)/4.
equation: hjb
box: [-0.75, -1, 0.75, 1]
horizon: 1
running_cost: "x^2 + y^2"
terminal: "0.25*(x^2 + y^2)"
boundary: exact
exact: "(tanh(1 - t) + 0.25) / (1 + 0.25*tanh(1 - t)) * (x^2 + y^2)"
