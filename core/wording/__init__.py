"""Findings and numbers in words."""
