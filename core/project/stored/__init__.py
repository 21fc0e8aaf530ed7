"""How settings, data and results are stored. `docs/projects.md` describes the format."""
