# Twelve walkers on a circle, each bound for the opposite point
walkers:
  - {start: [5, 0], goal: [-5, 0]}
  - {start: [4.33, 2.5], goal: [-4.33, -2.5]}
  - {start: [2.5, 4.33], goal: [-2.5, -4.33]}
  - {start: [0, 5], goal: [0, -5]}
  - {start: [-2.5, 4.33], goal: [2.5, -4.33]}
  - {start: [-4.33, 2.5], goal: [4.33, -2.5]}
  - {start: [-5, 0], goal: [5, 0]}
  - {start: [-4.33, -2.5], goal: [4.33, 2.5]}
  - {start: [-2.5, -4.33], goal: [2.5, 4.33]}
  - {start: [0, -5], goal: [0, 5]}
  - {start: [2.5, -4.33], goal: [-2.5, 4.33]}
  - {start: [4.33, -2.5], goal: [-4.33, 2.5]}
model: orca
