"""The ARCH tests, their settings, and the engine that runs them on an array."""
