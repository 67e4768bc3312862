"""The node that stands in for bases and their clock."""
