"""Which tables, figures, report and JSON each kind of result has."""
