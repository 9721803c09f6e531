"""The associations of a run, in a figure and in words."""
