"""Exact work on rational systems, in a child process that can be ended."""
