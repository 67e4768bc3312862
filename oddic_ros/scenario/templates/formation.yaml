# Six robots drive into a circle, although one of them lies. Try: oddic simulate FILE
robots: 6
topology: complete                         # who hears whom
rounds: 450                                # of 0.1 s each; leave the robots time to arrive
motion:
  offsets: {type: circle, radius: 0.6}     # or line, grid, or {r1: [x, y], ...}
  poses: {type: random, spacing: 2}        # where they start; or {r1: [x, y, yaw], ...}
  base: burger                             # or waffle, turtlebot4
disruptors:                                # the liars
  r6: {type: constant, value: [4.5, 3]}    # it tries to lure the rest to this point
