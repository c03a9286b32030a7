# A walker at the edge of a pavement meets someone who stands there
# The second scene of Echeverri, Auberlet and Hubert (2024). Plain ORCA sticks: --set orca.zero_speed=false
domain: {box: [0, 0, 10, 5]}
walkers:
  - {start: [1, 0.5], goal: [9, 0.5], speed: 1, radius: 0.3}
  - {start: [5, 0.7], radius: 0.3}
model: orca
orca: {horizon: 1, obstacle_horizon: 1}
