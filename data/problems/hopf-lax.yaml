# A value function with a kink at the horizon, which opens into a fan
# The terminal cost is that of a walker in hjb-game, at 1.5 m/s.
equation: hjb
box: [-0.75, -1, 0.75, 1]
horizon: 1
terminal: "-3*x + 1.5*abs(y)"
boundary: exact
exact: "-3*x - 2.25*(1 - t) + (abs(y) < 0.75*(1 - t) ? y^2/(1 - t) : 1.5*abs(y) - 0.5625*(1 - t))"
