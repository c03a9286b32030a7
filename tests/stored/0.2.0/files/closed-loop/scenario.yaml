# The scenario as giveway 0.2.0 ran it.
format: 1
domain: {box: [-3, -2, 3, 2]}
horizon: 1.5384615384615383 # s; when the walkers mean to arrive
time_limit: 60             # s; when a simulation gives up
frame_interval: 0.015384615384615384 # s; between the frames written
seed: 1                    # of all random numbers
walkers:
  - {start: [-1, 0.1], goal: [1, 0.1], speed: 1.3, radius: 0.2, reactive: true}
  - {start: [1, -0.1], goal: [-1, -0.1], speed: 1.3, radius: 0.2, reactive: true}
model: closed-loop
closed-loop:
  rho: 2.9                 # the price of being near the other
  nu: 1                    # the price of effort
  alpha: auto              # the price of missing the goal; auto is 100 nu
  sigma: 0.19              # m/s^0.5; each walker's noise; the diffusion is sigma^2 / 2
  width: 0.5               # m; the standard deviation of the kernel of nearness
  spread: 0                # m; the standard deviation of each start, per axis
  play: nash               # whether each minimises its own cost, or both minimise the sum
  price_of_anarchy: true   # whether to solve the other kind of play too, and compare the costs
  tolerance: 0.005         # the error allowed, as a fraction of each excess value
  cells: auto              # of the value functions, along each side; an even number is raised by 1
  samples: 100             # random pairs for the statistics
  sample_paths: 1          # how many of those pairs.csv receives
  close_distance: 0.5      # m; pairs that come nearer than this count as close
  value_frames: 0          # the times in feedback.npy; 0 for none
