"""Following a published projection: rates are corrected until the events and the stocks agree with it."""
