# Travel times where the speed grows along y, so that the quickest ways are arcs
equation: eikonal
box: [-2, -1, 2, 1]
goal: [0, 0]
speed: "1 + 0.5*y"
exact: "2*acosh(1 + (x^2 + y^2) / (8*(1 + 0.5*y)))"
