"""The memory of `oddic_trust`, twice: on arrays for a batch, and on floats for a lone robot."""
