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
model: fp-nash
fp-nash:
  preset: people           # paper is the published model; people has bodies and other keys (see NAME:people)
  rho: 1.6                 # m^3/s; the price of overlapping another player
  comfort: 0.6             # the width of that overlap, in sums of the two radii
  sigma: 0.12              # m/s^0.5; the noise; the diffusion is sigma^2 / 2
  spread: 0.05             # m; the standard deviation of the start, per axis
  correction: 1            # 1/s; k: the rate at which a walker returns to its plan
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
  tolerance: 0.001         # the error that the plans may have, as a fraction of the potential
  factored: true           # with false, the densities are also solved in two dimensions, as a check
  scheme: auto             # of that solve, which any but auto asks for
  cells: auto              # of that solve along the longer side, which any but auto asks for
  samples: 0               # random walks for the Monte Carlo check
  sample_paths: 20         # how many of those samples.csv receives
  close_distance: 0.5      # m; samples nearer to each other than this count as close
  densities: false         # whether to write densities.npy
  density_frames: 11       # the times in densities.npy
  density_cells: 128       # its cells along the longer side
