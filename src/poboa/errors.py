"""The one exception that stands for a user's mistake."""


class PoboaError(Exception):
    """A problem that the user can mend. It is shown as a message, never as a traceback."""
