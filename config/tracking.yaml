# Nine robots follow a temperature. One has a broken sensor, one loses its sensor, and one lies.
version: 1
seed: 1
rounds: 200
period: 0.1
algorithm: {name: oddic}
robots: 9
topology: {type: complete}
tracking:
  lag: 12            # rounds by which `agreed` trails the readings
  # What the robots read until /<robot>/reading is published. For real sensors, give `initial` instead.
  signal: {type: sine, centre: 20, amplitude: 3, cycle: 150}
  bias_spread: 0.4   # the standard deviation of each robot's bias
  noise: 0.1         # and of its noise
  sensors:
    r3: {fault: frozen, start: 40}
    r6: {fault: silent, start: 100}
disruptors:
  r9: {type: sine, centre: 24, scale: 4, frequency: 0.15}
