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
model: nash-crowd
nash-crowd:
  tau_along: 0.135         # s; the time in which a walker takes up its speed
  tau_cruise: 0.396        # s; is added to that time once it is near its speed
  cruise_band: 0.157       # m/s; the difference from its speed at which half of that is added
  tau_across: 0.97         # s; the time in which it takes up its direction
  turn_band: 0.81          # rad; for a turn by this angle, that time is halfway to tau_along
  aim: 36.1                # 1/s^2; the price of passing beside a target that is a point
  across: 0.243            # the effort of swerving, over that of changing speed
  rho: 0.0587              # m^3/s; the price of a collision in a crowd
  lone_rho: 1.38           # a lone opponent's price is higher by so many times
  rest_speed: 0.715        # m/s; is added to the relative speed, so that walking close together has a price too
  spread: 0.103            # m; the width of the overlap of two people in a crowd
  lone_spread: 0.457       # with a lone opponent it is wider by so many times
  sigma: 0.23              # m/s^0.5; how quickly the relative position becomes uncertain
  foresight: 3.19          # s; later costs fade over this time
  behind: 0.024            # the responsibility for someone behind; it is 1 for someone ahead
  keep_right: 0.0308       # m; others are imagined so far to the left; negative to keep left
  alignment: 1.08          # the price of a velocity unlike that of a neighbour who goes the same way
  alignment_range: 1.22    # m; the distance over which that price fades
  slowing: 0.0455          # the fraction of its speed that a walker gives up among others
  headway: 0.173           # m; the distance to someone ahead at which a walker would stand
  time_gap: 0.779          # s; which it keeps beyond that distance
  lane_width: 0.257        # m; someone so far to the side no longer slows it
  following: 0.123         # the weight of the speed of the one ahead, beside that of the time gap
  recovery: 6.7            # s; in which it expects to regain its speed
  wall: 1.33               # m/s^2; the largest push of a wall on a plan, at a speed of 1.3 m/s
  wall_range: 0.0505       # m; the distance from the body over which that push fades
  contact_time: 0.15       # s; bodies that would touch within this time nudge each other
  squeeze: 0.08            # the most by which two bodies overlap, over the sum of their radii
  impatience: 1.5          # s; after which one who is held up turns aside, and claims the right of way
  turning: 1.1             # rad; by which it then turns before someone who goes another way
  boldness: 0.224          # the part of the price of a collision that it then ignores
  sight: 6                 # m; the largest radius of the disc in which it looks for others
  max_neighbours: 12       # how many of those who threaten most are its opponents
  interval: 0.35           # s; the length of each of a plan's eight intervals; at least dt
  rounds: 1                # how often everyone responds in a time step
  damping: 0.7             # the part of a Gauss-Newton step that is taken in a round
  dt: 0.1                  # s; the time step, after which the game is played again
  noise: 0.01              # m/s; the tie-break: a seeded sideways velocity of up to this; 0 is off
  routing: auto            # the shortest way by a floor field, straight for the goal, or the quickest way, which heeds queues
  queue_weight: 1          # in the quickest way, what a second of queuing counts beside one of walking
  reroute_interval: auto   # s; how often the quickest ways are found again
  cell_size: auto          # m; the floor fields' spacing
  arrival: auto            # m; how near to a point goal is there; auto is the walker's radius
  at_goal: leave           # what a walker does once it has arrived
  patience: 15             # s; the run has stalled when nobody has got nearer to a goal for this long
