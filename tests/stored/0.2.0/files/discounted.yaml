# The discounted cost of holding a noisy, unstable system near the origin
# The value is P |x|^2 + 4 D P / discount, where P = 2 solves Riccati's P^2 + (discount - 2) P = 2.
equation: hjb
stationary: true
box: [-1, -1, 1, 1]
discount: 1
drift: ["x - y", "x + y"]
diffusion: 0.1
running_cost: "2*(x^2 + y^2)"
boundary: exact
exact: "2*(x^2 + y^2) + 0.8"
