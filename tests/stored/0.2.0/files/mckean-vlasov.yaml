# The steady state of particles in a double well that are drawn to their own mean
# This is the model of Desai and Zwanzig. The steady mean m is the mean of its own density,
# exp(-(x^4/4 - x^2/2 + (x - m)^2/2) / D) / Z. Beside m = 0, that has two solutions below D = 0.457.
equation: fokker-planck
box: [-3, 3]
horizon: 60
drift: "x - x^3 - (x - mean_x)"
diffusion: 0.25
initial: "exp(-2*(x - 0.5)^2)"
normalise: true
exact: "exp(4*0.7875504068438*x - x^4) / 7.496802249391"
