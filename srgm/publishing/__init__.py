"""The command line, and what it writes: reports, the book and student notebooks."""
