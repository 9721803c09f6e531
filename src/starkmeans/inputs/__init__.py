"""Readers and checks for the files that users bring. Nothing here knows of clustering."""
