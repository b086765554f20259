"""Side-by-side measurements, one thread each. `make bench` runs them and rewrites results.md."""
