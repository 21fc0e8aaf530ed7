"""The product's name and version, and the paper that it implements."""

NAME = "TV-ARCH Tester"
COMMAND = "tvgui"
VERSION = "1.0.0"
PAPER = "Patilea and Raïssi (2014)"
CITATION = (
    "Patilea, V. and Raïssi, H. (2014). Testing second-order dynamics for autoregressive "
    "processes in presence of time-varying variance. Journal of the American Statistical "
    "Association, 109(507), 1099–1111."
)
