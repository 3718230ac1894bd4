"""Check that the library function which a rule names exists, and takes what the rule gives it."""

import ast
from collections.abc import Collection

from sources import files_of, source_of

from refurbq.errors import InputError
from refurbq.parsing.keys import suggestion


def check_call(function: str, arguments: Collection[str]) -> None:
    """Raises InputError unless the dotted name `function` takes `arguments` by name."""
    module, _, name = function.rpartition(".")
    files = files_of(module)
    if not files:
        raise InputError(f"{function}: there is no module {module!r}")
    statements = source_of(files[0]).statements
    functions = {each.name: each for each in statements if isinstance(each, ast.FunctionDef)}
    if name in functions:
        _check_arguments(function, functions[name].args, arguments)
    elif name not in _imported_or_assigned(statements):
        raise InputError(f"{function}: there is no such function; {suggestion(name, functions)}")


def _check_arguments(function: str, parameters: ast.arguments, arguments: Collection[str]) -> None:
    if parameters.kwarg:
        return
    known = [each.arg for each in parameters.args + parameters.kwonlyargs]
    for argument in arguments:
        if argument not in known:
            hint = f"; {suggestion(argument, known)}" if known else ""
            raise InputError(f"{function}: takes no {argument!r}{hint}")


def _imported_or_assigned(statements: list[ast.stmt]) -> list[str]:
    """Names that may be functions, although their parameters cannot be seen here."""
    names = []
    for statement in statements:
        if isinstance(statement, ast.ImportFrom):
            names += [alias.asname or alias.name for alias in statement.names]
        elif isinstance(statement, ast.Assign):
            names += [ast.unparse(target) for target in statement.targets]
    return names
