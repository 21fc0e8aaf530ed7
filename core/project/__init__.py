"""A piece of work saved in one file: its items, their edits and history, and the file itself."""
