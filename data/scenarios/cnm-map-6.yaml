# Two groups through one opening
# A reconstruction of Map 6 of Sok and Simonin from their description, not their map.
domain:
  drawing: |
    ....##....
    .a..##..b.
    a...##...b
    .a..##..b.
    ..........
    B...+....A
    .a......b.
    a...##...b
    .a..##..b.
    ....##....
time_limit: 50
model: cnm
