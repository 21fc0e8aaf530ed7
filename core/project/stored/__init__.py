"""How each part of a project is stored. `docs/projects.md` describes the format."""
