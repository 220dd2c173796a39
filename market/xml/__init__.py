"""The market's XML, out and in."""
