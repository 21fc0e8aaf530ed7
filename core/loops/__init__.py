"""The compiled inner loops. Modules of the same names call them, and `model.py` those of `model.h`.

They are plain C without Python's headers, and are called through `ctypes`, which releases the
interpreter lock for the length of each call. `tests/core/loops` has a Python twin of each.
"""
