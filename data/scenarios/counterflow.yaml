# Two streams through a corridor 4 m wide, in opposite directions
domain: {box: [0, 0, 24, 4]}
walkers:
  - {rate: 1.5, count: 60, area: [2, 0, 3, 4], goal: {box: [23, 0, 24, 4]}, speed: {mean: 1.34, sd: 0.2}}
  - {rate: 1.5, count: 60, area: [21, 0, 22, 4], goal: {box: [0, 0, 1, 4]}, speed: {mean: 1.34, sd: 0.2}}
model: anda
