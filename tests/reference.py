"""Writes the lists of commands and keys from the product itself: python -m tests.reference"""

from collections import Counter

import click

from trialeval.cli import cli
from trialeval.model.keys import KEYS, keys_under

from .support import ROOT


def reference():
    """What `--help` prints, but a flag that several commands share is explained once."""
    top = click.Context(cli, info_name="trialeval", terminal_width=100, max_content_width=100, **cli.context_settings)

    def record_of(option):
        return option.get_help_record(top) if isinstance(option, click.Option) else None

    records = {name: [record_of(option) for option in one.params] for name, one in cli.commands.items()}
    counts = Counter(record for own in records.values() for record in own if record)
    shared = [record for record, count in counts.items() if count > 1]
    formatter = top.make_formatter()
    formatter.write_dl(shared)
    parts = [
        "# Commands\n\nThis page is generated from `--help`, by `python -m tests.reference`.\n",
        f"```text\n{top.get_help()}\n```\n",
        f"## Shared flags\n\n```text\n{formatter.getvalue()}```\n",
    ]
    for name, one in cli.commands.items():
        pairs = list(zip(one.params, records[name]))
        own = [option for option, record in pairs if record not in shared]
        short = click.Command(name, params=own, help=one.help, add_help_option=False)
        flags = " ".join(option.opts[0] for option, record in pairs if record in shared)
        parts.append(f"## {name}\n\n```text\n{click.Context(short, top, name).get_help()}\n```\n")
        parts += [f"Also `{flags}`.\n"] if flags else []
    return "\n".join(parts)


def key_table(paths, parent):
    """The commonest role is said once, above the table."""
    usual = Counter(KEYS[path].role for path in paths).most_common(1)[0][0]
    rows = ""
    for path in paths:
        key = KEYS[path]
        unit = f" [{key.unit}]" if key.unit.strip("-") and not key.options else ""
        words = f"{', '.join(f'`{word}`' for word in key.options)}: " if key.options else ""
        role = "" if key.role == usual else f" (*{key.role}*)"
        rows += f"| `{path.removeprefix(f'{parent}.')}`{unit} | {words}{key.help}{role} |\n"
    return f"Role: *{usual}*.\n\n| key | holds |\n| --- | --- |\n{rows}"


def key_list():
    described = [path for path, key in KEYS.items() if key.help]
    parents = [path for path in keys_under("") if any(one.startswith(f"{path}.") for one in described)]
    parts = [
        "# Keys of the trial file\n\n"
        "A bare number has the unit that is shown. Of several words, the first is the default.\n"
        "The [role](agreeing.md) says how the report shows a key; one that differs from its section's is marked.\n"
        "This page is generated, by `python -m tests.reference`.\n",
        key_table([path for path in keys_under("") if path not in parents], ""),
    ]
    for parent in parents:
        table = key_table([path for path in described if path.startswith(f"{parent}.")], parent)
        about = KEYS[parent].help
        parts.append(f"## `{parent}`\n\n{about[0].upper()}{about[1:]}. {table}")
    return "\n".join(parts)


if __name__ == "__main__":
    for name, text in (("commands.md", reference()), ("keys.md", key_list())):
        (ROOT / "docs" / name).write_text(text, encoding="utf-8", newline="\n")
