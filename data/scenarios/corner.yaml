# 20 people round a left turn in a corridor 2 m wide
# RiMEA's test 6.
domain: {wkt: "POLYGON ((0 0, 12 0, 12 12, 10 12, 10 2, 0 2, 0 0))"}
walkers:
  - {count: 20, area: [0, 0, 6, 2], goal: {box: [10, 11, 12, 12]}}
model: sfm
