"""A trial's file, kept so that it can be read again with one thing changed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

from trialeval.inputs.log.argument import is_log_setting
from trialeval.inputs.trial.stated import stated_keys
from trialeval.model.keys import CHOICE, READING
from trialeval.model.stated import EXCLUDE_FLAG, Stated
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader
from trialeval.parsing.yaml_tree import Node, with_value

_OTHER_HORSEPOWER = {"PS": "hp", "hp": "PS"}


@dataclass(frozen=True)
class TrialFile:
    """A variant takes its files from the first reading. Only a log is read anew, where the change bears on it."""

    read: Callable[..., Trial]  # `trial_from_tree`
    tree: Node
    reader: Reader  # of the first reading
    exclude: str

    @cached_property
    def _by_path(self) -> dict[tuple[str, ...], Stated]:
        return stated_keys(self.tree, self.reader)

    @cached_property
    def stated(self) -> list[Stated]:
        choices = self.reader.table_choices | ({EXCLUDE_FLAG: self.exclude} if self.exclude else {})
        return [
            *self._by_path.values(),
            *(Stated(key, CHOICE, text, text) for key, text in choices.items()),
            *(Stated(key, READING, text, text) for key, text in self.reader.table_readings.items()),
        ]

    def without(self, keys: Collection[str]) -> Trial:
        """A horsepower is not left out, but replaced by the other one."""
        found = {path: one for path, one in self._by_path.items() if one.key in keys}
        tree = self.tree
        for path, one in found.items():
            instead = _OTHER_HORSEPOWER.get(one.value) if one.role == READING else None
            tree = with_value(tree, list(path), Node(instead, tree.file))
        names = [".".join(path) for path in found] + [key for key in self.reader.table_readings if key in keys]
        of_log = list(filter(is_log_setting, names))
        log_variant = f"without {', '.join(of_log)}" if of_log else None
        return self._read(tree, log_variant, keys)

    def with_key(self, key: str, text: str) -> Trial:
        """As with --set."""
        tree = with_value(self.tree, key.split("."), Node(text, self.tree.file))
        return self._read(tree, f"in format {text}" if key == "format" else None)

    def _read(self, tree: Node, log_variant: str | None, left_out: Collection[str] = ()) -> Trial:
        """`log_variant` is the name under which a report keeps the run means that the log gives after this change."""
        first = self.reader
        has_log = isinstance(tree.value, dict) and "log" in tree.value
        is_closed = first.inputs.is_closed or not (has_log and log_variant)
        reader = Reader(first.path, inputs=first.inputs._replace(files=dict(first.inputs.files), is_closed=is_closed))
        reader.names = dict(first.names)
        reader.encoding = first.encoding
        reader.log_variant = log_variant
        reader.left_out = left_out
        return self.read(tree, first.path, reader, exclude="" if EXCLUDE_FLAG in left_out else self.exclude)
