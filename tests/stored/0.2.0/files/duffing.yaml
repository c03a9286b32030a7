# The stationary density of Duffing's oscillator under noise: x'' + 0.4 x' - x + x^3 = noise
# y is the velocity, and only it diffuses. `exact` is Gibbs' density at the temperature 0.2 / 0.4.
equation: fokker-planck
stationary: true
box: [-3, -4, 3, 4]
drift: ["y", "-0.4*y + x - x^3"]
diffusion: [0, 0.2]
exact: "exp(-y^2 + x^2 - x^4 / 2) / 7.383596092871"
