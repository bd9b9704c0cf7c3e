"""What input rows say, as tabulations of boxes of cells. The accounts, the controls and the backtests all read it."""
