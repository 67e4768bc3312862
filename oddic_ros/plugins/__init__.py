"""How code from outside is found, given its settings, and named when it fails."""
