"""The compiled inner loops. Each C file has a module of the same name that calls it.

They are plain C without Python's headers, and are called through `ctypes`, which releases the
interpreter lock for the length of each call. `tests/core/loops` has a Python twin of each.
"""
