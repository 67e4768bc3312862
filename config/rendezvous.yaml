# Five robots gather inside a 6 m by 5 m arena, while eve claims a point that keeps moving.
version: 1
rounds: 250
period: 0.1
algorithm: {name: oddic}
robots: [ada, bo, cy, di, eve]
topology: {type: complete}
motion:   # with no offsets, they gather
  poses:  # x, y and yaw in the shared frame
    ada: [-2.0, -1.5, 0.0]
    bo: [1.0, -1.8, 1.57]
    cy: [0.5, 1.5, 3.14]
    di: [-1.8, 1.2, -1.57]
    eve: [2.0, 0.5, 0.0]
  arena: [-3, -2.5, 3, 2.5]   # x_min, y_min, x_max, y_max
disruptors:
  eve: {type: sine, centre: [2.4, 0], scale: [0, 4], frequency: 0.02}
