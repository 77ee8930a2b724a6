"""`ifcj rules`."""

from enum import StrEnum
from typing import Annotated

import typer

from ifcj.commands.lint_options import Plugins, plugins_of
from ifcj.commands.options import target_of


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


def run(
    rule: Annotated[
        str | None,
        typer.Argument(
            metavar="[RULE]",
            help="A rule (bounds/order), a family (bounds), a code of buildingSMART's validation service (SPS007), "
            "a label of the standard (IfcZone.WR1) or its entity.",
            show_default=False,
        ),
    ] = None,
    format: Annotated[
        Format, typer.Option(help="JSON holds each rule's codes, and its labels in each release.")
    ] = Format.TEXT,
    plugin: Plugins = None,
) -> None:
    """List the rules, or explain one."""
    from ifcj import describe_rules
    from ifcj.files.output import deliver

    deliver([describe_rules(rule or "ALL", format=format, plugins=plugins_of(plugin)).encode()], target_of(None))
