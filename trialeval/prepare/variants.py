"""A trial's file, kept so that it can be read again with one thing changed."""

from collections.abc import Callable
from dataclasses import dataclass

from trialeval.core.provenance import Inputs
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader
from trialeval.parsing.yaml_tree import Node, with_value


@dataclass(frozen=True)
class TrialFile:
    """A variant takes its files from the first reading. Only a log is read anew, where the change bears on it."""

    read: Callable[..., Trial]  # `trial_from_tree`
    tree: Node
    reader: Reader  # of the first reading
    exclude: str

    def in_format(self, number: int) -> Trial:
        tree = with_value(self.tree, ["format"], Node(str(number), self.tree.file))
        return self._read(tree, self.exclude, f"in format {number}")

    def _read(self, tree: Node, exclude: str, log_variant: str | None) -> Trial:
        """`log_variant` is the name under which a report keeps the run means that the log gives after this change."""
        first = self.reader
        has_log = isinstance(tree.value, dict) and "log" in tree.value
        is_closed = first.inputs.is_closed or not (has_log and log_variant)
        reader = Reader(first.path, inputs=Inputs(dict(first.inputs.files), first.inputs.run_means, is_closed))
        reader.names = dict(first.names)
        reader.encoding = first.encoding
        reader.log_variant = log_variant
        return self.read(tree, first.path, reader, exclude=exclude)
