# Five robots follow the sensor_msgs/Temperature on their `air` topics, until stopped.
robots: 5
topology: complete
tracking: {topic: air, field: temperature}
initial: {values: {r1: 0, r2: 0, r3: 0, r4: 0, r5: 0}}
wait_for_proposal: true   # start from the first reading, so that these zeros never count
