# corridor with both walkers on its centre line, bound for its far ends
# For the time scales of Echeverria-Huarte et al. (2023): try --set anda.tau_psi=2.
domain: {box: [-8, -0.875, 8, 0.875]}
walkers:
  - {start: [-5, 0], goal: {box: [7, -1, 8, 1]}, speed: 1.5, radius: 0.225}
  - {start: [5, 0], goal: {box: [-8, -1, -7, 1]}, speed: 1.5, radius: 0.225}
model: anda
