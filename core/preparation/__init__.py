"""Prepares a series once, for every step: its values, its transform and its mean."""
