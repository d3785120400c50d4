"""The kdf9 command, called in this process."""

from typer.testing import CliRunner

from kdf9.cli.commands import app


def kdf9(*arguments, input=None):
    arguments = [str(argument) for argument in arguments]
    return CliRunner().invoke(app, arguments, input=input, catch_exceptions=False)
