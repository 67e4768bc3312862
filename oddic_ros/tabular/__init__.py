"""From a text table, as people save it, to cells. Graph files and sensor logs come through it."""
