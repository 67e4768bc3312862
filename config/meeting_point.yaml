# Five named robots agree on a point in the plane, while one insists on another.
version: 1
rounds: 100
stop_when_agreed: true
tolerance: 0.001   # a millimetre
algorithm: {name: oddic}
robots: [ada, bo, cy, di, ed]
topology:
  in_neighbours:   # whom each robot hears
    ada: [bo, cy, di, ed]
    bo: [ada, cy, di, ed]
    cy: [ada, bo, di, ed]
    di: [ada, bo, cy, ed]
    ed: [ada, bo]
initial:
  values: {ada: [0, 0], bo: [4, 0.5], cy: [3.5, 3], di: [0.5, 4], ed: [2, 2]}
disruptors:
  ed: {type: constant, value: [9, -6]}
