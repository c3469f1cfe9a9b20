"""The economics of harvesting: steady states, and the best effort over time."""
