# A Gaussian that a linear drift pulls to the origin, in one dimension
# Its mean is 1.5 exp(-t), and its variance 0.25 - 0.16 exp(-2t).
equation: fokker-planck
box: [-4, 4]
horizon: 1
drift: "-x"
diffusion: 0.25
boundary: reflecting
initial: "exp(-(x - 1.5)^2 / 0.18) / sqrt(0.18*pi)"
exact: "exp(-(x - 1.5*exp(-t))^2 / (0.5 - 0.32*exp(-2*t))) / sqrt(pi*(0.5 - 0.32*exp(-2*t)))"
