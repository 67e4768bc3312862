"""Rounds as a state machine: messages and time go in, messages come out."""
