"""Forecasts of the variance, the risk that follows from them, and how well they would have done."""
