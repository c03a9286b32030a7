# 150 people leave a room through a passage 1 m wide and 5 m long
# RiMEA's test 12.
domain:
  box: [0, 0, 25, 10]
  obstacles:
    - [[10, 0], [15, 0], [15, 4.5], [10, 4.5]]
    - [[10, 5.5], [15, 5.5], [15, 10], [10, 10]]
walkers:
  - {count: 150, area: [0, 0, 5, 10], goal: {box: [20, 0, 25, 10]}, speed: {mean: 1.34, sd: 0.2}}
model: sfm
