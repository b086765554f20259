"""Plots, tables, prose and claims."""
