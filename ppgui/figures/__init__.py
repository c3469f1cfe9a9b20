"""What a picture holds, and its export to files."""
