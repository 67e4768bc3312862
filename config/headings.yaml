# Six robots face about west, where angles wrap. One more claims to face east.
version: 1
rounds: 40
algorithm: {name: oddic}
robots: 7
topology: {type: complete}
angles: [0]   # the first coordinate is an angle in radians
initial:
  values: {r1: 3.1, r2: -3.1, r3: 3.0, r4: -3.05, r5: 2.7, r6: -2.8, r7: 0}
disruptors:
  r7: {type: constant}
