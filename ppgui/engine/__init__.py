"""Models as machine code: rates, derivatives and steppers."""
