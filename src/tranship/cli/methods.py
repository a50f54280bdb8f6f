"""`tranship methods`: list every method, with its paper and the problems that it takes."""

import json

import click


@click.command("methods")
@click.option("--plugin", "plugins", metavar="FILE", multiple=True, help="List this file's methods too.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a method, a line each.")
def command(plugins: tuple[str, ...], as_json: bool) -> None:
    """List the methods, with their papers and the problems they take."""
    from tranship.methods.plugins.registering import load_plugin
    from tranship.methods.registry import catalogue

    for plugin in plugins:
        load_plugin(plugin)
    keys = ("name", "summary", "paper", "takes", "options")
    methods = catalogue()
    if as_json:
        for method in methods:
            click.echo(json.dumps({key: getattr(method, key) for key in keys}))
        return

    margin = max(len(method.name) for method in methods) + 2
    for method in methods:
        click.echo(click.style(method.name.ljust(margin), bold=True) + method.summary)
        details = {"paper": method.paper, "takes": method.takes, "options": ", ".join(method.options)}
        for label, text in details.items():
            click.echo(f"{'':{margin}}{label + ':':9}{text}")
    click.echo("\nEach takes transportation and transshipment problems, balanced or not.")
