"""The files that starkmeans writes and reads back."""
