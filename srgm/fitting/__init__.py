"""Objectives, the searches that minimise them, and the result."""
