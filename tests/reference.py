"""Writes the lists of commands and keys from the product itself: python -m tests.reference"""

import click

from trialeval.cli import cli
from trialeval.model.keys import KEYS, keys_under

from .support import ROOT


def reference():
    parts = ["# Commands\n\nThis is what `--help` prints. It is generated, by `python -m tests.reference`.\n"]
    top = click.Context(cli, info_name="trialeval", terminal_width=100, max_content_width=100, **cli.context_settings)
    contexts = [top, *(click.Context(one, top, name) for name, one in cli.commands.items())]
    parts += [f"## {context.command_path}\n\n```text\n{context.get_help()}\n```\n" for context in contexts]
    return "\n".join(parts)


def key_row(path, parent):
    key = KEYS[path]
    values = ", ".join(f"`{word}`" for word in key.options) or key.unit.strip("-")
    return f"| `{path.removeprefix(f'{parent}.')}` | {values} | {key.help} | {key.role} |\n"


def key_list():
    head = "| key | unit or words | holds | role |\n| --- | --- | --- | --- |\n"
    described = [path for path, key in KEYS.items() if key.help]
    parents = [path for path in keys_under("") if any(one.startswith(f"{path}.") for one in described)]
    parts = [
        "# Keys of the trial file\n\n"
        "A bare number has the unit that is shown. Of several words, the first is the default.\n"
        "The [role](agreeing.md) says how the report shows a key.\n"
        "This page is generated, by `python -m tests.reference`.\n",
        head + "".join(key_row(path, "") for path in keys_under("") if path not in parents),
    ]
    for parent in parents:
        rows = "".join(key_row(path, parent) for path in described if path.startswith(f"{parent}."))
        about = KEYS[parent].help
        parts.append(f"## `{parent}`\n\n{about[0].upper()}{about[1:]}.\n\n{head}{rows}")
    return "\n".join(parts)


if __name__ == "__main__":
    for name, text in (("commands.md", reference()), ("keys.md", key_list())):
        (ROOT / "docs" / name).write_text(text, encoding="utf-8", newline="\n")
