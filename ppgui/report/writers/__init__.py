"""One document description, in each format."""
