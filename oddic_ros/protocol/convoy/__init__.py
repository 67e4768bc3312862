"""A fleet that follows leaders. It tracks, with the route as the leaders' reading."""
