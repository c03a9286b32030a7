# Counterflow in a corridor of cells
# A reconstruction of Map 7 of Sok and Simonin from their description, not their map.
domain:
  drawing: |
    ##################
    .a.a..........b.b.
    a.a............b..
    Ba..............bA
    a.a...........b..b
    ...a...........b..
    ##################
time_limit: 50
model: cnm
