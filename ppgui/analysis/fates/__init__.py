"""Where trajectories end up: attractors, their basins, and the manifolds between them."""
