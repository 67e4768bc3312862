# Six robots form a circle about the point they agree on. r6 tries to lure them away.
# Compare with --algorithm mean.
version: 1
seed: 1
rounds: 450
period: 0.1
algorithm: {name: oddic}
robots: 6
topology: {type: complete}
motion:
  poses: {type: random, spacing: 2}      # or by name: {r1: [x, y, yaw], ...}
  offsets: {type: circle, radius: 0.6}   # or line, grid, or by name: {r1: [x, y], ...}
disruptors:
  r6: {type: constant, value: [4.5, 3]}
