"""The record of what a run assumed and what it warns of."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from microzone.language import in_language, translate

Kind = Literal["warning", "assumption", "unconfirmed"]
RECORD_KEYS: dict[Kind, str] = {
    "warning": "warnings",
    "assumption": "assumptions",
    "unconfirmed": "unconfirmed",
}
# So many warnings of one kind are given in full, and so many more are named.
_MOST_OF_A_KIND = 5
_MOST_NAMED = 30
OF_LEVEL = "Level {level}: {note}"


@dataclass(frozen=True)
class Note:
    """One statement that a run makes about its own results.

    The template is the key by which the note is translated. Users' text goes in `values`, never in the
    template, so that it is neither translated nor read as a format.
    """

    kind: Kind
    template: str
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The note in English, with its values filled in."""
        with in_language("en"):
            return format(self)

    def __format__(self, form: str) -> str:
        """The note in the present language, so that it can be a value of another note."""
        return translate(self.template, **self.values)


class Notes:
    """A collector of notes, which keeps each one once, in the order in which they were made."""

    def __init__(self) -> None:
        self._notes: dict[str, Note] = {}

    def __iter__(self) -> Iterator[Note]:
        return iter(self._notes.values())

    def warn(self, template: str, **values: Any) -> None:
        """Record something that limits how far the result can be trusted."""
        self.add(Note("warning", template, values))

    def warn_of_each(self, template: str, name: Collection[str], **values: Iterable[Any]) -> None:
        """Warn of several things, each with its `name` and values. After a few, the rest are only named."""
        cases = zip(name, *values.values(), strict=True)
        for one_name, *its_values in islice(cases, _MOST_OF_A_KIND):
            self.warn(template, name=one_name, **dict(zip(values, its_values, strict=True)))
        rest = list(name)[_MOST_OF_A_KIND:]
        if rest:
            self.warn(
                "The same holds for {count} more: {names}.", count=len(rest), names=listing(rest, _MOST_NAMED)
            )

    def assume(self, template: str, **values: Any) -> None:
        """Record a default, correlation or rule that stood in for data."""
        self.add(Note("assumption", template, values))

    def unconfirmed(self, template: str, **values: Any) -> None:
        """Record a coefficient that has not been checked against its printed source."""
        self.add(Note("unconfirmed", template, values))

    def add_of_levels(self, notes_by_level: Mapping[str, "Notes"]) -> None:
        """Record the notes of each hazard level. One that they do not all share names its level."""
        for level, notes in notes_by_level.items():
            for text, note in notes._notes.items():
                is_shared = all(text in others._notes for others in notes_by_level.values())
                self.add(note if is_shared else Note(note.kind, OF_LEVEL, {"level": level, "note": note}))

    def texts(self, kind: Kind) -> list[str]:
        """List the notes of one kind, in English."""
        return [note.text for note in self if note.kind == kind]

    def by_kind(self) -> dict[str, list[str]]:
        """List all the notes in English, under the keys that the stored records use."""
        return {key: self.texts(kind) for kind, key in RECORD_KEYS.items()}

    def add(self, note: Note) -> None:
        """Record a note, unless one with the same text is there."""
        self._notes.setdefault(note.text, note)


def listing(names: Iterable[object], most: int = 5) -> str:
    """List the first few names for a message, and count the rest.

    >>> listing("abcdefg", most=3)
    'a, b, c, … (+4)'
    """
    texts = [str(name) for name in names]
    shown = ", ".join(texts[:most])
    left_out = len(texts) - most
    if left_out > 0:
        return f"{shown}, … (+{left_out})"
    return shown
