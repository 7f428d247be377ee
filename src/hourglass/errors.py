"""The one kind of error that is meant for users."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and any remedy.

    The command prints the message alone, without a traceback.
    """
