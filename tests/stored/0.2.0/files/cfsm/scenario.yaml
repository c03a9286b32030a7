# The scenario as giveway 0.2.0 ran it.
format: 1
domain: {wkt: "GEOMETRYCOLLECTION (POLYGON ((0 0, 5 0, 5 3, 0 3, 0 0)), LINESTRING (2.5 0, 2.5 1))\x0a"}
exits: {west: [[0, 1], [0, 2]], east: "LINESTRING (5 1, 5 2)"}
horizon: 1.241666666666667 # s; when the walkers mean to arrive
time_limit: 60             # s; when a simulation gives up
frame_interval: 0.1        # s; between the frames written
seed: 1                    # of all random numbers
walkers:
  - {start: [1.5, 1.5], goal: [west, east], speed: 1.2, radius: 0.2, reactive: true}
  - {start: [3.5, 2], goal: [west, east], speed: 1.2, radius: 0.2, reactive: true}
model: cfsm
cfsm:
  dt: 0.01                 # s; the longest time step
  time_gap: 1              # s; T: the speed is the gap ahead divided by this
  repulsion: 8             # a: how much another who just touches turns the walker; the route counts 1
  decay: 0.1               # m; D: the gap over which that falls by a factor of e
  wall_repulsion: 5        # a of a wall
  wall_decay: 0.02         # m; D of a wall
  neighbour_distance: 3    # m; between centres; anyone further away is not seen
  cutoff: 13               # a repulsion is left out beyond a gap of so many times D; 30 gives JuPedSim's digits
  noise: 0.001             # m/s; the tie-break: a seeded sideways velocity of up to this; 0 is off
  routing: quickest        # the shortest way by a floor field, straight for the goal, or the quickest way, which heeds queues
  queue_weight: 1          # in the quickest way, what a second of queuing counts beside one of walking
  reroute_interval: auto   # s; how often the quickest ways are found again
  cell_size: auto          # m; the floor fields' spacing
  arrival: auto            # m; how near to a point goal is there; auto is the walker's radius
  at_goal: leave           # what a walker does once it has arrived
  patience: 15             # s; the run has stalled when nobody has got nearer to a goal for this long
  preset: default          # people has other defaults, fitted to recordings (see NAME:people)
