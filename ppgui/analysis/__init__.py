"""Numerical results: equilibria, trajectories, nullclines and views."""
