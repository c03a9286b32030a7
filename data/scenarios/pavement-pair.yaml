# A walker meets two people who stand talking on a pavement
# The first scene of Echeverri, Auberlet and Hubert (2024). Plain ORCA sticks: --set orca.zero_speed=false
domain: {box: [0, 0, 10, 5]}
walkers:
  - {start: [1, 2.5], goal: [9, 2.5], speed: 1, radius: 0.3}
  - {start: [5, 2.1], radius: 0.3}
  - {start: [5, 2.9], radius: 0.3}
model: orca
orca: {horizon: 1, obstacle_horizon: 1}
