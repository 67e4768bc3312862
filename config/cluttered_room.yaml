# Five robots cross a room by their lidars. They are told only of the table.
# r3 lies about the route, and claims to be on r1's heels. Compare with --set motion.scan=none.
version: 1
seed: 1
rounds: 750
period: 0.1
algorithm: {name: oddic}
robots: 5
topology: complete
leaders:
  robots: [r1, r2, r3]
  waypoints: [[0, 0], [5.5, 0]]
  speed: 0.1
motion:
  # The simulators' bases are quick. On real ones remove these two.
  latency: 0.2
  deceleration: 0.5
  scan: scan
  arena: [-1.2, -1.9, 6.6, 1.9]
  offsets: {r1: [0.35, 0.35], r2: [0.35, -0.35], r4: [-0.35, 0.35], r5: [-0.35, -0.35]}
  poses:
    r1: [0.35, 0.4, 0]
    r2: [0.3, -0.35, 0]
    r3: [0.4, -1.2, 0]
    r4: [-0.4, 0.35, 0]
    r5: [-0.35, -0.4, 0]
  obstacles:
    - polygon: [[2.6, 1.0], [4.0, 1.0], [4.0, 1.7], [2.6, 1.7]]
  simulated:
    lidar: {noise: 0.01, delay: 0.1, dropout: 0.02}
    obstacles:
      - circle: [1.5, 0.4, 0.12]
      - polygon: [[2.2, -0.75], [2.7, -0.6], [2.58, -0.2], [2.08, -0.35]]
      - circle: [3.4, 0.25, 0.05]
      - circle: [3.6, 0.5, 0.05]
      - polygon: [[4.2, -0.45], [4.5, -0.45], [4.5, -0.15], [4.2, -0.15]]
      - circle: [1.3, -1.4, 0.2]
disruptors:
  r3: {type: constant, value: [3.3, -1.3], pose: {type: herd, robot: r1}}
