"""The one kind of error that is meant for users."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and any remedy.

    The command prints the message alone, without a traceback.
    """


def check_choice(argument: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise InputError(
            f"{argument} must be one of {', '.join(map(repr, choices))}, not {value!r}"
        )


def checked_flag(argument: str, value: object) -> bool:
    """Refuse text, which is true whatever it says, unless it says so."""
    if isinstance(value, str) and value.casefold() != "true":
        raise InputError(f"{argument} must be True or False, not the text {value!r}")
    return bool(value)


class UsageError(InputError):
    """Words on the command line that mean nothing."""


@contextmanager
def plain_ctrl_c() -> Iterator[None]:
    """A kernel runs some Python as it returns, and numba makes a SystemError of a Ctrl-C there."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
