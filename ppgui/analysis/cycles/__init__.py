"""Periodic orbits: solving for one, and finding them all."""
