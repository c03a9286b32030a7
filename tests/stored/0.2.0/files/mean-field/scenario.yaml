# The scenario as giveway 0.2.0 ran it.
format: 1
domain: {wkt: "GEOMETRYCOLLECTION (POLYGON ((0 0, 5 0, 5 3, 0 3, 0 0)), LINESTRING (2.5 0, 2.5 1))\x0a"}
exits: {west: [[0, 1], [0, 2]], east: "LINESTRING (5 1, 5 2)"}
horizon: 1.2747548783981963 # s; when the walkers mean to arrive
time_limit: 60             # s; when a simulation gives up
frame_interval: 0.1        # s; between the frames written
seed: 1                    # of all random numbers
walkers:
  - {start: [1.5, 1.5], goal: [west, east], speed: 1.2, radius: 0.2, reactive: true}
  - {start: [3.5, 2], goal: [west, east], speed: 1.2, radius: 0.2, reactive: true}
model: mean-field
mean-field:
  congestion_density: 1.1  # 1/m^2; the density at which walking takes twice the effort
  crowding: 0.1            # m^4/s^2; the cost per second of standing in a density of 1
  counterflow: 1           # how much those with another goal count in the density; above 1, lanes may form
  sigma: 0.15              # m/s^0.5; the strength of the noise
  spread: 0.5              # m; the standard deviation of the density that a walker adds at its start
  cell_size: 0.5           # m; 0.25 m, or more where that would make over 6400 cells
  max_iterations: 1000     # the most responses on one grid
  density_frames: 2        # the times in crowd_density.npy; 0 for none
