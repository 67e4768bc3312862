"""The nodes that take part in the rounds: robots and disruptors."""
