# Four robots under motion capture. Put them down anywhere, and they form a circle.
# Change the names, topics and arena, and give the same copy to every robot.
version: 1
period: 0.1                 # with no `rounds`, it runs until stopped
algorithm: {name: oddic}
robots: [r1, r2, r3, r4]
topology: {type: complete}
motion:
  poses: measured           # each robot starts from the first pose that it is given
  offsets: {type: circle, radius: 0.6}
  arena: [-2, -2, 2, 2]     # x_min, y_min, x_max, y_max, in the tracker's frame
  base: burger              # or waffle, turtlebot4
  max_speed: 0.15
  separation: 0.25          # between centres; remove it to use the base's own
  # scan: scan              # with lidars: steer round obstacles, and check what peers claim
  topics:                   # with AMCL or slam_toolbox, write `{base_frame: base_link, tf: tf}`
    r1: {odom: /vrpn_mocap/r1/pose}
    r2: {odom: /vrpn_mocap/r2/pose}
    r3: {odom: /vrpn_mocap/r3/pose}
    r4: {odom: /vrpn_mocap/r4/pose}
