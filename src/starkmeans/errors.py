"""The error that bad input raises."""


class InputError(ValueError):
    """A file, table or setting cannot be used. The message names the place, the cause and the fix."""
