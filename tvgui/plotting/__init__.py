"""Any figure drawn by pyqtgraph, for the screen and for export alike."""
