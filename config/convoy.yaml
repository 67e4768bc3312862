# Eight robots travel round two corners, and only r1, r2 and r3 know the way.
# r3 lies about it, and r6 dies on the way. Compare with --algorithm mean.
version: 1
seed: 1
rounds: 1400
period: 0.1
algorithm: {name: oddic}
robots: 8
leaders:
  robots: [r1, r2, r3]
  waypoints: [[0, 0], [5, 0], [5, 4], [1, 4]]
  speed: 0.1
  turn: true
topology:
  in_neighbours:                 # only r4, r5 and r6 hear a leader
    r1: [r4, r5, r6, r7, r8]
    r2: [r4, r5, r6, r7, r8]
    r3: [r4, r5, r6, r7, r8]
    r4: [r1, r2, r3, r7, r8]
    r5: [r1, r2, r3, r7, r8]
    r6: [r1, r2, r3, r7, r8]
    r7: [r4, r5, r6, r8]
    r8: [r4, r5, r6, r7]
motion:
  # The simulators' bases are quick. On real ones remove these three, and expect a lag at corners.
  latency: 0.1
  deceleration: 1.0
  max_wheel_speed: 0.45
  offsets: {type: grid, columns: 4, spacing: 0.7}
  poses:
    r1: [-1.2, -0.4, 0]
    r2: [-0.5, -0.3, 0]
    r3: [0.2, -0.5, 0]
    r4: [0.9, -0.4, 0]
    r5: [-1.2, 0.3, 0]
    r6: [-0.5, 0.4, 0]
    r7: [0.2, 0.3, 0]
    r8: [0.9, 0.4, 0]
disruptors:
  r3: {type: constant, value: [-1, -2]}
  r6: {type: crash, start: 250}
