# Two walkers who need not meet
# A reconstruction of Map 1 of Sok and Simonin from their description, not their map.
domain:
  drawing: |
    a.#.a
    .....
    .##..
    ...#.
    A....
time_limit: 50
model: cnm
