# Try a bad network before going to the field: oddic simulate lossy_wifi
version: 1
seed: 1
rounds: 150
period: 0.1
deadline: 0.5
reliability: best_effort
algorithm: {name: oddic}
robots: 8
topology: {type: complete}
initial: {type: uniform, low: 0, high: 10}
disruptors:
  r8: {type: sine}
network:   # times are in seconds
  loss: 0.2
  delay: 0.01
  jitter: 0.05
  start_spread: 2
  partitions: [{robots: [r1, r2], start: 2.5, end: 6}]
  crashes: [{robot: r3, at: 4, restart: 8}]
