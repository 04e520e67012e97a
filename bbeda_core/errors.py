"""The one error that bad input raises."""


class BBEDAError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""
