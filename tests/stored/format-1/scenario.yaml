# The scenario as giveway 0.1.0 ran it.
format: 1
domain: {box: [-1, -1.5, 3.5, 1.5]}
horizon: 2.2               # s; when the walkers mean to arrive
time_limit: 60             # s; when a simulation gives up
frame_interval: 0.5        # s; between the frames written
seed: 1                    # of all random numbers
walkers:
  - {start: [0, 0], goal: [2.2, 0], speed: 1, radius: 0.2, reactive: true}
model: orca
orca:
  dt: 0.1                  # s; the time step, at most the two horizons
  horizon: 2               # s; how far ahead collisions with others are avoided; at least dt
  obstacle_horizon: 1      # s; the same for walls; at least dt
  neighbour_distance: 10   # m; others further off are ignored
  max_neighbours: 10       # how many of the nearest are heeded
  zero_speed: true         # whether to steer out of livelocks at standing people
  escape: 1                # how far from a banned velocity to go: 1 is the paper's, and less is gentler
  standing_speed: 0        # m/s; others who are slower count as standing
  through_walls: false     # whether others behind walls are heeded, as in RVO2
  show: 0                  # the id of the walker whose half-planes are drawn; 0 for none
  show_at: 0               # s; the time of that drawing
  noise: 0.01              # m/s; the tie-break: a seeded sideways wish of up to this; 0 is off
  routing: auto            # round walls by a floor field, or straight for the goal
  cell_size: auto          # m; the floor fields' spacing
  arrival: auto            # m; how near to a point goal is there; auto is the walker's radius
  at_goal: leave           # what a walker does once it has arrived
  patience: 15             # s; the run has stalled when nobody has got nearer to a goal for this long
fp-nash: {terminal: mean}
fp-feedback: {cells: 16, sigma: 0.5, alpha: 5, max_rounds: 2}
