"""The exception and the warning of dfq."""


class Error(Exception):
    """dfq has refused something. `message` says what, and `hint` what to try."""

    def __init__(self, message: str, hint: str | None = None, quoted: str | None = None) -> None:
        super().__init__(message, hint, quoted)
        self.message = message
        self.hint = hint
        self.quoted = quoted

    def __str__(self) -> str:
        if self.quoted:
            return self.quoted.removeprefix("error: ").rstrip()
        return f"{self.message}\nhint: {self.hint}" if self.hint else self.message


class Note(UserWarning):
    """A remark that is no result, such as that an operator is a guess."""
