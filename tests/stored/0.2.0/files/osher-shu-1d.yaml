# The Riemann problem of Osher and Shu for a Hamiltonian that is neither convex nor concave
# By Hopf's formula, u is the least of p x + (1 - t) H(p) over -2 <= p <= 2.
equation: hjb
box: [-1, 1]
horizon: 1
hamiltonian: "-(px^2 - 1)*(px^2 - 4)/4"
terminal: "-2*abs(x)"
boundary: open
exact: >-
  abs(x) >= 0.6*(1 - t) ? -2*abs(x) : min(-2*abs(x), (1 - t)*(
  0.625*(0.6*x/(1 - t) - sqrt(10/3)*sin(asin(sqrt(0.432)*x/(1 - t))/3))^2 -
  0.225*(x/(1 - t))^2 - 1))
tolerance: 0.01
