"""Following a published projection: its figures become targets of the yearly loop."""
