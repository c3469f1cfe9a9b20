"""The derivation in symbols, its values at the present parameters, and checks of the user's own results."""
