"""The exception that the package raises for bad input."""


class BBEDAError(ValueError):
    """Raised for input that cannot be used, such as a bad file, parameter or sequence.

    The message names the cause, and can be shown to a user as it is.
    """
