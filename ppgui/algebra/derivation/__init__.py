"""Equilibria, stability and global results in symbols. Formulas leave as text in the model language."""
