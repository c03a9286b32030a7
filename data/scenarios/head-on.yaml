# Two walkers who meet head-on in a corridor, 10 cm out of line
# The game of Echeverria-Huarte, Roge, Simonin and Nicolas (2023), whose walls are out of reach.
# The horizon follows the speed: try --set 'walkers.*.speed=3'.
walkers:
  - {start: [-5, -0.05], goal: [5, 0], heading: [1, 0], speed: 1.5}
  - {start: [5, 0.05], goal: [-5, 0], heading: [-1, 0], speed: 1.5}
model: hjb-game
hjb-game: {strength: 1.1, range: 1, lateral: 1.5}
