# Five robots follow the sensor_msgs/Temperature on their `air` topics, until stopped.
robots: 5
topology: complete
tracking: {topic: air, field: temperature}   # with no `initial`, each waits for its first reading
