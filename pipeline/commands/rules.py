"""`ifcj rules`."""

from enum import StrEnum
from typing import Annotated

import typer

from ifcj.commands.linting import Plugins, plugins_of


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


def run(
    rule: Annotated[
        str | None,
        typer.Argument(
            metavar="[RULE]",
            help="A rule (bounds/order), a family (bounds), a label of the standard (IfcZone.WR1) or its entity.",
            show_default=False,
        ),
    ] = None,
    format: Annotated[Format, typer.Option(help="JSON holds each rule's labels in each release.")] = Format.TEXT,
    plugin: Plugins = None,
) -> None:
    """List the rules, or explain one."""
    from ifcj.files.output import open_output
    from ifcj.lint import catalogue
    from ifcj.lint.registry import rules_named

    name = rule or "ALL"
    rules = catalogue.in_order(rules_named(name, plugins_of(plugin)))
    with open_output(None) as stream:
        if format is Format.JSON:
            stream.writelines(catalogue.as_json(rules))
        elif len(rules) == 1 or "." in name:  # One label may be another rule in each release.
            stream.write("\n".join("".join(catalogue.explanation(each)) for each in rules).encode())
        else:
            stream.write("".join(catalogue.overview(rules)).encode())
