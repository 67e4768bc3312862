"""What a robot makes of its lidar: the things around it, and whose claims they contradict."""
