"""Future rates that `schedules` gives. Arrays are [year, area, sex, cell], where a cell is a band of ages or cohorts.

* `rows`: which rows count, and for which areas.
* `graduation`: from rows to a rate for every age and year.
* `schedules`: how each kind of rate is measured in a projection, and how it is scaled.
* `families`: what an area's given rates mean for its siblings and its parent.
* `calibration`: scales the hypotheses until the projection has the given rates.
"""
