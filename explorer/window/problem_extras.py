"""Lists the problems that add panels and commands of their own to the window."""

from explorer.problems.steiner.panels.extras import steiner_extras

MAKERS_OF_EXTRAS = (steiner_extras,)
