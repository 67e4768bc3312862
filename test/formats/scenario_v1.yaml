version: 1
seed: 1
stop_when_agreed: false
wait_for_proposal: false
rounds: 12
period: 0.1
deadline: 1.0
startup_timeout: 18.0
reliability: reliable
algorithm: {name: oddic, learning_rate: 0.5, min_neighbours: 3}
robots: [r1, r2, r3, r4, r5, r6, r7, r8]
topology:
  in_neighbours:
    r1: [r2, r3, r4, r5, r6, r7, r8]
    r2: [r1, r3, r4, r5, r6, r7, r8]
    r3: [r1, r2, r4, r5, r6, r7, r8]
    r4: [r1, r2, r3, r5, r6, r7, r8]
    r5: [r1, r2, r3, r4, r6, r7, r8]
    r6: [r1, r2, r3, r4, r5, r7, r8]
    r7: [r1, r2, r3, r4, r5, r6, r8]
    r8: [r1, r2, r3, r4, r5, r6, r7]
motion:
  max_speed: 0.22
  max_turn_rate: 2.84
  separation: 0.22
  arena: [-9.0, -9.0, 9.0, 9.0]
  odometry: auto
  cmd_vel_type: auto
  odometry_timeout: 0.5
  consensus_timeout: 1.5
  poses:
    r1: [2.364605732521355, -2.1279161443053223, 1.7851474654801658]
    r2: [-0.4317875405611671, -1.6274505627557163, -1.5824783089190664]
    r3: [-2.2295157343317653, 0.16306445108045708, 1.5474179413810525]
    r4: [-2.3803295637509922, -1.7197381140225212, 2.8501723636904117]
    r5: [-1.8418512522703303, 2.3333450567084157, 0.35695183749414294]
    r6: [0.005041120798781384, -0.4118058484634437, 1.0520022787839478]
    r7: [0.4867857244065117, 2.1776322472642753, 0.417278482433562]
    r8: [2.458929942554189, 0.056962202484019064, 2.8788827660677816]
  offsets:
    r1: [0.6, 0.0]
    r2: [0.4242640687119285, 0.42426406871192845]
    r3: [3.6739403974420595e-17, 0.6]
    r4: [-0.42426406871192845, 0.4242640687119285]
    r5: [-0.6, 7.347880794884119e-17]
    r6: [-0.4242640687119286, -0.42426406871192845]
    r7: [-1.1021821192326178e-16, -0.6]
    r8: [0.4242640687119284, -0.4242640687119286]
  topics:
    r1: {odom: odom, cmd_vel: cmd_vel}
    r2: {odom: odom, cmd_vel: cmd_vel}
    r3: {odom: odom, cmd_vel: cmd_vel}
    r4: {odom: odom, cmd_vel: cmd_vel}
    r5: {odom: odom, cmd_vel: cmd_vel}
    r6: {odom: odom, cmd_vel: cmd_vel}
    r7: {odom: odom, cmd_vel: cmd_vel}
    r8: {odom: odom, cmd_vel: cmd_vel}
disruptors:
  r4:
    type: noise
    start: 1
    centre: [-0.09742493024475252, 0.3168150322649128]
    scale: [2.132090804087013, 2.460817214999363]
    side: random
    seed: 3625039473
  r5: {type: split, start: 3, on_for: 2, off_for: 2, side: above}
  r6:
    type: sine
    start: 1
    centre: [-0.09742493024475252, 0.3168150322649128]
    scale: [2.132090804087013, 2.460817214999363]
    amplitude: 0.5
    frequency: 0.3
    phase: 0.0
    offset: 0.0
network:
  loss: 0.0
  duplicates: 0.0
  delay: 0.002
  jitter: 0.0
  repair: 0.3
  drift: 0.0
  start_spread: 0.0
  partitions:
  - robots: [r2]
    start: 70.0
  crashes:
  - {robot: r1, at: 50.0, restart: 60.0}
