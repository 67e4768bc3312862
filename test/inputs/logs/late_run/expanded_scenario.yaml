version: 1
seed: 0
stop_when_agreed: false
wait_for_proposal: false
rounds: 4
period: 1.0
deadline: 1.0
startup_timeout: 18.0
reliability: reliable
algorithm: {name: oddic, learning_rate: 0.5, min_neighbours: 3}
robots: [r1, r2, r3, r4]
topology:
  in_neighbours:
    r1: [r2, r3, r4]
    r2: [r1, r3, r4]
    r3: [r1, r2, r4]
    r4: [r1, r2, r3]
initial:
  values: {r1: 10.0, r2: 30.0, r3: 11.0, r4: 12.0}
disruptors: {}
tracking:
  lag: 2
  timeout: 3.0
  sensors:
    r1:
      bias: 0.0
      noise: 0.0
      seed: 307598391
      signal:
        type: table
        rows:
        - [0, 10.0]
        - [1, 11.0]
        - [2, 12.0]
        - [5]
    r2:
      bias: 0.0
      noise: 0.0
      seed: 3549870359
      signal:
        type: table
        rows:
        - [2, 30.0]
        - [5]
    r3:
      bias: 0.0
      noise: 0.0
      seed: 2233285248
      signal:
        type: table
        rows:
        - [0, 11.0]
        - [1, 12.0]
        - [2, 13.0]
        - [5]
    r4:
      bias: 0.0
      noise: 0.0
      seed: 426909124
      signal:
        type: table
        rows:
        - [0, 12.0]
        - [1, 13.0]
        - [2, 14.0]
        - [5]
