"""Net migration that reverts to its mean, and combined forecasts. The refinements of the fits are in `fits`."""
