"""What poboa adds to IGE's method. Each part hands `poboa.method` data, rates or targets, and none changes a formula.

* `fits`: runs the method's fits, with the rules for areas that have too few events or years.
* `projection`: reads the hypotheses, runs the method's loop for every scenario and level, and makes the tables.
* `derived_flows`, `scenarios`, `refined` and `controls` act inside that loop, each as a `method.loop.Extension`.
* `given_rates` puts the future rates of `schedules` in the place of the fitted ones.
* `fixed_population` is added to its results.
"""
