# An Ornstein-Uhlenbeck process whose two noises are correlated
# The mean is (1, -0.5) exp(-t). The covariance stays at the diffusion tensor, whose correlation is 0.5.
equation: fokker-planck
box: [-3.5, -4, 4.5, 4]
horizon: 1
drift: ["-x", "-y"]
diffusion: 0.4
diffusion_xy: 0.2
boundary: reflecting
exact: >-
  exp(-(0.4*(x - exp(-t))^2 - 0.4*(x - exp(-t))*(y + 0.5*exp(-t)) + 0.4*(y + 0.5*exp(-t))^2) / 0.24)
  / (2*pi*sqrt(0.12))
