"""The formulas. Each takes and returns arrays, with time on the last axis.

Sections and equations are numbered as in Patilea and Raïssi's preprint of their 2014 paper.
"""
