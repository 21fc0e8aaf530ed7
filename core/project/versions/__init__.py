"""Each released version of the project file. The latest is written, and all of them are read."""
