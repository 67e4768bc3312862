"""What a graph can withstand."""
