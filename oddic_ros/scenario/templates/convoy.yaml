# Six robots travel together. Three know the route, and one of those lies. Try: oddic simulate FILE
robots: 6
topology: complete                         # who hears whom
rounds: 600                                # of 0.1 s each; leave the robots time to arrive
leaders:
  robots: [r1, r2, r3]                     # three leaders outvote one liar
  waypoints: [[0, 0], [2, 0], [2, 1]]      # the route of the formation's middle, in metres
  speed: 0.08                              # m/s
motion:
  offsets: {type: grid, spacing: 0.8}      # or line, circle, or {r1: [x, y], ...}
  poses: [[-1, -0.5], [0, -0.6], [1, -0.5], [-1, 0.5], [0, 0.6], [1, 0.5]]   # where they start
disruptors:                                # the liars
  r3: {type: constant, value: [-1, -2]}    # it claims that the route is here
