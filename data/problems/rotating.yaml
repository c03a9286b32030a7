# A Gaussian that spirals in towards the origin and keeps its width
equation: fokker-planck
box: [-4, -4, 4, 4]
horizon: 2
drift: ["-0.5*x - 2*y", "2*x - 0.5*y"]
diffusion: 0.045
boundary: reflecting
initial: "exp(-((x - 1.5)^2 + y^2) / 0.18) / (0.18*pi)"
exact: "exp(-((x - 1.5*exp(-t/2)*cos(2*t))^2 + (y - 1.5*exp(-t/2)*sin(2*t))^2) / 0.18) / (0.18*pi)"
