"""The demographic accounts: each level's past stocks and events, from the top of the tree down.

A level is made in two steps. `settling` finds its path through its known stocks, by least squares.
`yearly_events` then completes each year's events, by channel and in agreement with the level above, along that path.
"""
