"""Failure data: the series, the bundled catalogue and the file reader."""
