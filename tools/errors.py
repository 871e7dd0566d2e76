"""How a command says that it could not run."""


class CommandError(Exception):
    """One line that says why and what to do. `tps` prints it and exits with status 2."""
