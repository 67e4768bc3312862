"""The messages in rosbag2 bags, without ROS. Recorded runs and sensors come through it."""
