"""The structures of a real sequence. docs/mathematics.md proves the recursion."""
