"""Typeset mathematics and tables of numbers."""
