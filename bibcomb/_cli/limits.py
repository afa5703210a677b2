"""`--limit`, which every command that reads a file takes."""

import click
from attrs import evolve, fields_dict

from bibcomb._core.limits import DEFAULT_LIMITS, Limits, enforcing

_NAMES = ", ".join(fields_dict(Limits))


def _enforce(context: click.Context, _option: object, values: tuple[str, ...]) -> None:
    limits = DEFAULT_LIMITS
    for value in values:
        name, _, number = value.partition("=")
        try:
            limits = evolve(limits, **{name.replace("-", "_"): int(float(number))})
        except (TypeError, ValueError, OverflowError):
            raise click.BadParameter(f"{value!r} is not NAME=NUMBER for one of {_NAMES}") from None
    # The root context is closed even if a later option turns out to be wrong.
    context.find_root().with_resource(enforcing(limits))


limit_option = click.option(
    "--limit",
    multiple=True,
    metavar="NAME=N",
    expose_value=False,
    callback=_enforce,
    help=f"Change a bound on the input: {_NAMES}.",
)
