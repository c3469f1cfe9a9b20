"""Following equilibria and cycles as parameters change, and the bifurcations on the way."""
