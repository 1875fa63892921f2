"""One act of reading: the files it opened, and the problems and notes it has gathered."""

import codecs
import hashlib
import io
import json
import os
import posixpath
import re
import shlex
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from enum import Enum
from typing import Any, BinaryIO

from trialeval.core.errors import LOCKED, InputError, Place, Problem, is_locked
from trialeval.core.findings import Finding, note, warning
from trialeval.core.provenance import ColumnReading, InputFile, Inputs

MOST_BYTES = 5_000_000
MOST_RUNS = 2000
STANDARD_INPUT = "-"
_FIRST_READ = 65536  # asking for the limit at once would allocate it for every small file
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Of these, the first is taken in which the text makes the most sense.
_CODE_PAGES = {"cp1252": "Windows-1252", "gb18030": "GBK", "cp949": "cp949", "cp932": "cp932", "cp950": "Big5"}
Sense = Callable[[str], int]


def display_name(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


class TooLongError(InputError):
    """A file is too long for a table. It may still be a record by time."""


def _show_nothing(share: float) -> None:
    pass


class Reader:
    """Gathers problems instead of stopping at the first, so that a user can mend them all at once."""

    def __init__(
        self, path: str, on_progress: Callable[[float], None] = _show_nothing, inputs: Inputs | None = None
    ) -> None:
        self.path = path
        self.inputs = inputs or Inputs({}, {})
        self.names = {path: "trial.yaml" if path == STANDARD_INPUT else os.path.basename(path)}  # among the inputs
        self.folder = os.path.dirname(path)
        self.on_progress = on_progress  # takes the share of a log that has been read
        self.problems: list[Problem] = []
        self.notes: list[Finding] = []
        self.readings: list[ColumnReading] = []
        self.values: dict[str, Any] = {}  # of the keys that were read, by their paths, in a form free of spelling
        self.usual_values: dict[str, Any] = {}  # the same for what holds where a key is not given
        self.defaults: dict[str, Any] = {}  # further ones, that hang on other keys and count for no agreed code
        self.meanings: dict[str, Any] = {}  # where a key means more than its value for the agreed code says
        self.lent: dict[str, tuple[str, str | None]] = {}  # by the key that names another trial: its name and code
        self.digests: dict[str, str] = {}
        self.encoding: str | None = None
        self.is_under_way = False  # the trial is being sailed, so its runs may be few or none
        self.follower: Any = None  # keeps what was read of the logs, where they are read again and again
        self.log_variant: str | None = None  # names the change with which a file is being read again
        self.rejected: set[str] = set()  # the names of the keys whose values have a problem
        self.table_choices: dict[str, str] = {}  # those that stand in a table, and not under a key
        self.table_readings: dict[str, str] = {}  # the same for the ways of reading
        self.left_out: Collection[str] = ()  # the choices without which a file is being read again
        self.format = 1  # of the trial file

    def takes_choice(self, key: str, text: str) -> bool:
        """Lists a choice that a table makes, so that it is priced like any other. False where it is to be left out."""
        self.table_choices[key] = text
        return key not in self.left_out

    def takes_reading(self, key: str, text: str) -> bool:
        """The same for a header that changes how its values are read."""
        self.table_readings[key] = text
        return key not in self.left_out

    def repeats(self, mistake: Enum) -> bool:
        """Whether the file is to be read as an older release did, to explain that release's report."""
        return mistake in self.inputs.mistakes

    def problem(self, place: Place, cause: str, remedy: str, is_misspelt: bool = False) -> None:
        self.problems.append(Problem(place, cause, remedy, is_misspelt))

    def warn(self, code: str, message: str, remedy: str, **properties: Any) -> None:
        finding = warning(code, message, remedy, **properties)
        if finding not in self.notes:
            self.notes.append(finding)

    def note(self, code: str, message: str, remedy: str, **properties: Any) -> None:
        finding = note(code, message, remedy, **properties)
        if finding not in self.notes:
            self.notes.append(finding)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Go on after a part that cannot be read at all."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def stop_on_problems(self) -> None:
        if self.problems:
            raise InputError(self.problems)

    def resolve(self, name: str) -> str:
        """A path as a trial file gives it: relative to that file, with either kind of slash."""
        name = name.strip().replace("\\", "/")
        path = os.path.normpath(os.path.join(self.folder, name))
        self.names.setdefault(path, posixpath.normpath(posixpath.join(posixpath.dirname(self.name), name)))
        return path

    @property
    def name(self) -> str:
        return self.names[self.path]

    def of_other_trial(self, path: str) -> "Reader":
        """For a trial file that this one names."""
        reader = Reader(path, inputs=self.inputs)
        reader.names[path] = self.names[path]
        return reader

    def keep(self, path: str, sha256: str, content: bytes | None = None) -> None:
        """Records a file that has been read whole."""
        self.digests[path] = sha256
        if not self.inputs.is_closed:
            self.inputs.files[self.names.get(path) or os.path.basename(path)] = InputFile(sha256, content)

    @property
    def sha256(self) -> str:
        """The hash of the one file read; of several, the hash of their hashes in the order of reading."""
        digests = list(self.digests.values())
        return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()

    @contextmanager
    def opened(self, path: str, named_at: Place | None = None) -> Iterator[BinaryIO]:
        try:
            stored = self.inputs.files.get(self.names.get(path, path))
            if stored and stored.content is not None and (self.inputs.is_closed or path == self.path):
                yield io.BytesIO(stored.content)
                return
            if self.inputs.is_closed:
                raise OSError(0, "The report does not hold it")
            if path == STANDARD_INPUT and named_at is None:
                if sys.stdin is None:
                    raise OSError(0, "Standard input is closed")
                yield sys.stdin.buffer
                return
            # A pipe named on the command line is the user's choice; one named in a file would only hang.
            if "\0" in path or (named_at is not None and not stat.S_ISREG(os.stat(path).st_mode)):
                raise OSError(0, "Not an ordinary file")
            with open(path, "rb") as stream:
                yield stream
        except OSError as error:
            if is_locked(error, path):
                raise InputError.at(Place(path), *LOCKED) from None
            cause = f"cannot read {path if named_at else 'the file'}: {error.strerror or error}"
            remedy = "Check the path" + (", which is relative to the trial file." if named_at else ".")
            raise InputError.at(named_at or Place(path), cause, remedy) from None

    def read_bytes(self, path: str, named_at: Place | None = None, most: int = MOST_BYTES) -> bytes:
        with self.opened(path, named_at) as stream:
            return self.read_rest(stream, stream.read(_FIRST_READ), path, most)

    def read_rest(self, stream: BinaryIO, start: bytes, path: str, most: int) -> bytes:
        data = start if len(start) < _FIRST_READ else start + stream.read(most + 1 - len(start))
        if len(data) > most:
            cause = f"the file is larger than the limit of {most / 1e6:g} MB"
            remedy = "Keep only the trial in it; a logger's record belongs in a CSV file, named under `log`."
            raise TooLongError.at(Place(display_name(path)), cause, remedy)
        self.keep(path, hashlib.sha256(data).hexdigest(), data)
        return data

    def decode(self, data: bytes, file: str, stated: str | None = None, sense: Sense = lambda _: 0) -> str:
        """The text of a file, with \\n for every kind of line end."""
        encoding = self.encoding_of(data, file, stated, sense)
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            remedy = key_remedy("Save the file as UTF-8, or name its code page, as in", "encoding", "cp949")
            raise InputError.at(Place(file, f"line {line}"), f"this is not {encoding} text", remedy) from None
        if "\0" in text.rstrip("\0"):
            raise InputError.at(Place(file), "this is not a text file", "Save it as YAML, CSV or xlsx.")
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a").lstrip("\ufeff")

    def encoding_of(self, start: bytes, file: str, stated: str | None, sense: Sense) -> str:
        for mark, encoding in _MARKS:
            if start.startswith(mark):
                return encoding
        head = start[:200]
        for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
            if head[offset::2].count(0) > len(head) / 4:
                return encoding
        try:
            codecs.getincrementaldecoder("utf-8")().decode(start)
            return "utf-8"
        except UnicodeDecodeError:
            pass
        if stated := stated or self.encoding:
            return known_encoding(stated, Place(file))
        head = start[:_FIRST_READ]
        encoding = max(_CODE_PAGES, key=lambda name: sense(head.decode(name, "replace")))
        message = f"{os.path.basename(file)} is not UTF-8, and was read as {_CODE_PAGES[encoding]}."
        self.note("reading", message, "If names look wrong, state the code page, as in `encoding: cp949`.")
        return encoding


def known_encoding(name: str, place: Place) -> str:
    try:
        "0".encode(name)
    except (LookupError, ValueError):
        raise InputError.at(place, f"unknown encoding {quoted(name)}", "Name one such as cp1252 or cp949.") from None
    return name


def quoted(text: str) -> str:
    """A user's text in a message: on one line, and not too long."""
    text = " ".join(text.split())
    return f"'{text if len(text) <= 48 else text[:45] + '...'}'"


def nearest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    import difflib

    names = list(known)
    close = difflib.get_close_matches(word[:80].lower(), names, 1, 0.55)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(names)}."


def yaml_word(text: str) -> str:
    """A user's text as it has to be written inside { } in a trial file. JSON's strings are YAML's too."""
    is_plain = re.fullmatch(r"\w[\w ./()-]*(?<! )", text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=not text.isprintable())


def shell_word(text: str) -> str:
    """Double quotes serve every shell, on Windows too, unless the text has a sign that one of them reads there."""
    if re.fullmatch(r"[\w./:=,+-]+", text) or (os.name == "nt" and re.fullmatch(r"[\w./\\:=,+-]+", text)):
        return text
    if os.name != "nt" and re.search(r'[$`"!]|\\$|\\\\', text):
        return shlex.quote(text)
    return '"' + text.replace('"', '\\"') + '"'


class KeyRemedy(str):
    """A remedy that sets a key of the trial file. `with_flag` says the same to someone who has no such file."""

    with_flag: str


def key_remedy(before: str, key: str, value: str, after: str = ".") -> str:
    """`key` is dotted, as for --set, and at most two deep."""
    outer, _, inner = key.partition(".")
    in_file = f"{outer}: {{{inner}: {yaml_word(value)}}}" if inner else f"{outer}: {yaml_word(value)}"
    remedy = KeyRemedy(f"{before} `{in_file}`{after}")
    remedy.with_flag = f"{before} `--set {shell_word(f'{key}={value}')}`{after}"
    return remedy
