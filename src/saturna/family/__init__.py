"""`Stacks`, and the engines behind it for a length and for a sequence."""
