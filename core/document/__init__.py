"""Table, Figure and Report: what is to be shown, whatever draws or writes it."""
