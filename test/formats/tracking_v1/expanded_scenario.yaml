version: 1
seed: 1
stop_when_agreed: false
wait_for_proposal: false
rounds: 30
period: 0.2
deadline: 1.0
startup_timeout: 18.0
reliability: reliable
algorithm: {name: oddic, learning_rate: 0.5, min_neighbours: 3}
robots: [r1, r2, r3, r4, r5]
topology:
  in_neighbours:
    r1: [r2, r3, r4, r5]
    r2: [r1, r3, r4, r5]
    r3: [r1, r2, r4, r5]
    r4: [r1, r2, r3, r5]
    r5: [r1, r2, r3, r4]
  drop: 0.1
  seed: 1
  window: 2
initial:
  values: {r1: 20.01173164279377, r2: 20.05644266362787, r3: 20.05325871385643, r4: 19.97847510227812,
    r5: 19.97696026776934}
disruptors:
  r5: {type: constant, start: 1, value: 30.0}
tracking:
  lag: 5
  timeout: 3.0
  signal: {type: sine, centre: 20.0, amplitude: 3.0, cycle: 150.0, phase: 0.0}
  sensors:
    r1: {bias: 0.0, noise: 0.1, seed: 2879519566}
    r2: {bias: 0.0, noise: 0.1, seed: 563582509}
    r3: {bias: 0.0, noise: 0.1, seed: 3017670909}
    r4: {bias: 0.0, noise: 0.1, seed: 1403128897}
    r5: {bias: 0.0, noise: 0.1, seed: 1129612507}
