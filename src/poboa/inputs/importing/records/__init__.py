"""Count INE's individual records of births, deaths, moves and residents."""
