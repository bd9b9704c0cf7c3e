"""A scenario's assumptions, as factors on the rates and as targets."""
