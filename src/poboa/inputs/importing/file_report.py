"""What became of one file's figures, and the doubts that stop an import."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from poboa.inputs.problems import Unreadable, quote


@dataclass
class Report:
    """`accepted` are the checks that the user has overruled. The flags are evidence that later checks weigh."""

    file: str
    accepted: Collection[str] = ()
    read: str = ""
    roles: list[str] = field(default_factory=list)
    kept: str = ""
    left: list[str] = field(default_factory=list)
    proofs: list[str] = field(default_factory=list)
    totals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    says_counts: bool = False  # Its title or units say that it counts people.
    adds_up: bool = False  # Some parts were seen to add up to their total.
    has_known_size: bool = False  # It was compared with like figures in the folder.
    measure_is_assumed: bool = False
    has_other_places: bool = False  # Some figures are of places that the folder does not have.

    def leave(self, count: int, why: str) -> None:
        if count:
            self.left.append(f"{count:,} {why}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, check: str, message: str) -> None:
        """Stop, unless the user has overruled this check. The message does not advise overruling it."""
        if check not in self.accepted:
            raise Unreadable(f"{message} [check: {check}]")
        self.note(f"NOT PROVED, and imported by --accept {check}: the file {message}")

    def lines(self) -> list[str]:
        sections = {
            "read": self.roles,
            "kept": [self.kept] * bool(self.kept),
            "left": self.left,
            "proof": self.proofs,
            "total": self.totals,
            "note": self.notes,
        }
        return [
            f"{self.file}: {self.read}",
            *(f"  {word:5} {line}" for word in sections for line in dict.fromkeys(sections[word])),
        ]


def examples(texts: Sequence[str], most: int = 4) -> str:
    return ", ".join(map(quote, texts[:most])) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def shown(number: float) -> str:
    return f"{number:,.2f}".removesuffix(".00")
