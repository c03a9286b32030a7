# The scenario as giveway 0.2.0 ran it.
format: 1
domain: {box: [-3, -2, 3, 2]}
horizon: 1.5384615384615383 # s; when the walkers mean to arrive
time_limit: 60             # s; when a simulation gives up
frame_interval: 0.05       # s; between the frames written
seed: 1                    # of all random numbers
walkers:
  - {start: [-1, 0.1], goal: [1, 0.1], speed: 1.3, radius: 0.2, reactive: true}
  - {start: [1, -0.1], goal: [-1, -0.1], speed: 1.3, radius: 0.2, reactive: true}
model: hjb-game
hjb-game:
  preset: people           # paper is the published model; people has bodies and other keys (see NAME:people)
  strength: 2.2            # m/s; V0: the price per metre of brushing past another body
  range: 0.1               # m; rc: the distance over which that price falls by a factor of e
  wall_price: 3            # m/s; kappa: the price per metre of walking on a wall's line
  wall_range: 0.75         # the width of that price, in body radii
  nu: 1                    # the price of effort and of time
  tau_along: 0.44          # s; the relaxation time of the speed
  tau_across: 0.7          # s; the relaxation time of the heading
  hurry: 100               # the price of walking faster than one's speed
  at_goal: leave           # whether a walker who arrives is gone, or stops and stands
  equilibrium: 1           # which of those found to return, by rising potential
  max_starts: 16           # the most choices to try of each kind: ways, orders and passing sides
  max_equilibria: 8        # how many of the lowest are surely refined and listed
  max_iterations: 300      # the most Newton steps of one descent
  tolerance: 0.005         # m; the error that the paths may have
