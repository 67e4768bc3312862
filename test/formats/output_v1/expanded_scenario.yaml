version: 1
seed: 0
tolerance: 0.01
stop_when_agreed: false
wait_for_proposal: false
rounds: 25
period: 0.1
deadline: 1.0
startup_timeout: 18.0
reliability: reliable
algorithm: {name: oddic, learning_rate: 0.5, min_neighbours: 3}
robots: [ada, bo, cy, di]
topology:
  in_neighbours:
    ada: [bo, cy, di]
    bo: [ada, cy, di]
    cy: [ada, bo, di]
    di: [ada, bo, cy]
motion:
  max_speed: 0.22
  max_turn_rate: 2.84
  separation: 0.22
  odometry: auto
  cmd_vel_type: auto
  odometry_timeout: 0.5
  consensus_timeout: 1.5
  poses:
    ada: [-1.0, -1.0, 0.0]
    bo: [1.0, -1.0, 1.57]
    cy: [1.0, 1.0, 3.14]
    di: [-1.0, 1.0, -1.57]
  offsets:
    ada: [0.6, 0.0]
    bo: [3.6739403974420595e-17, 0.6]
    cy: [-0.6, 7.347880794884119e-17]
    di: [-1.1021821192326178e-16, -0.6]
  topics:
    ada: {odom: odom, cmd_vel: cmd_vel}
    bo: {odom: odom, cmd_vel: cmd_vel}
    cy: {odom: odom, cmd_vel: cmd_vel}
    di: {odom: odom, cmd_vel: cmd_vel}
disruptors:
  di:
    type: constant
    start: 1
    value: [4.0, 3.0]
