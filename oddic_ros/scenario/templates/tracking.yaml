# Seven robots follow a temperature. One sensor breaks, and one robot lies. Try: oddic simulate FILE
robots: 7
topology: complete                   # who hears whom
rounds: 200
tracking:
  # What the sensors measure; or a log, as in `signal: log.csv`.
  # On real robots, write `topic` and `field` in place of the keys below.
  signal: {type: sine, centre: 20, amplitude: 3, cycle: 150}
  noise: 0.1                         # the standard deviation of each reading
  sensors:
    r3: {fault: frozen, start: 40}   # from this round on; or silent
disruptors:                          # the liars
  r7: {type: constant, value: 30}
