"""EViews workfiles. The format is not published, so whatever is not understood is refused."""
