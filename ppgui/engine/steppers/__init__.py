"""The methods that advance a state by one step. Each emits code for all lanes of a `Frame`."""
