domain: {file: hall.wkt}
exits: {west: [[0, 1], [0, 2]], east: "LINESTRING (5 1, 5 2)"}
walkers:
  - &first {start: [1.5, 1.5], goal: [west, east], speed: 1.2}
  - {<<: *first, start: [3.5, 2]}
model: nash-crowd
