# Two walkers at one junction
# A reconstruction of Map 2 of Sok and Simonin from their description, not their map.
domain:
  drawing: |
    ....#.a
    .##.#..
    ..##...
    A..+.#.
    ..##...
    .####..
    .....#a
time_limit: 50
model: cnm
