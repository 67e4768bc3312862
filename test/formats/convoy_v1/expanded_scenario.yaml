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
robots: [r1, r2, r3, r4]
topology:
  in_neighbours:
    r1: [r2, r3, r4]
    r2: [r1, r3, r4]
    r3: [r1, r2, r4]
    r4: [r1, r2, r3]
motion:
  max_speed: 0.22
  max_turn_rate: 2.84
  separation: 0.22
  odometry: auto
  cmd_vel_type: auto
  odometry_timeout: 0.5
  consensus_timeout: 2.0
  relay_stops: true
  poses:
    r1: [-0.9, 0.0, 0.0]
    r2: [-0.3, 0.0, 0.0]
    r3: [0.3, 0.0, 0.0]
    r4: [0.9, 0.0, 0.0]
  offsets:
    r1: [-0.8999999999999999, 0.0]
    r2: [-0.3, 0.0]
    r3: [0.3, 0.0]
    r4: [0.8999999999999999, 0.0]
  topics:
    r1: {odom: odom, cmd_vel: cmd_vel}
    r2: {odom: odom, cmd_vel: cmd_vel}
    r3: {odom: odom, cmd_vel: cmd_vel}
    r4: {odom: odom, cmd_vel: cmd_vel}
disruptors: {}
leaders:
  robots: [r1, r2, r3]
  waypoints:
  - [0.0, 0.0]
  - [0.2, 0.0]
  speed: 0.1
  max_faults: 1
  lag: 6
  wait: 2.0
  turn: false
