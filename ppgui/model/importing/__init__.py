"""Models as people already have them, turned into the model language. Nothing is ever run."""
