"""The `steerfolio` command. Each subcommand imports its own libraries, so that none waits for another's."""

import typer

from steerfolio.cli import admin, files, server

app = typer.Typer(
    help="Steer a portfolio along its frontier of risk, return, liquidity and more.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
app.command()(server.serve)
app.command()(admin.admin)
app.command()(server.backup)
app.command()(server.restore)
app.command()(files.inspect)
app.command()(files.study)
