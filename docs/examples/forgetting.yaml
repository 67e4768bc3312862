# Three of nine robots die and are forgotten, and a fourth lies.
robots: 9
rounds: 70
forget_after: 3
topology: complete
initial: {type: uniform, low: 0, high: 1}
disruptors:
  r1: crash
  r2: crash
  r3: crash
  r4: sine
