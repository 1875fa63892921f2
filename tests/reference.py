"""Writes the command reference from the commands themselves: python -m tests.reference"""

import click

from trialeval.cli import cli

from .support import ROOT

PAGE = ROOT / "docs" / "commands.md"


def reference():
    parts = ["# Commands\n\nThis is what `--help` prints. It is generated, by `python -m tests.reference`.\n"]
    top = click.Context(cli, info_name="trialeval", terminal_width=100, max_content_width=100, **cli.context_settings)
    contexts = [top, *(click.Context(one, top, name) for name, one in cli.commands.items())]
    parts += [f"## {context.command_path}\n\n```text\n{context.get_help()}\n```\n" for context in contexts]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
