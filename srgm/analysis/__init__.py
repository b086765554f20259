"""What follows from fits: criteria, trend, intervals, forecasts and release decisions."""
