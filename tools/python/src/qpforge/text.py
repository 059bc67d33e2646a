"""Users' text, made safe for a terminal and for a shell."""

import os
import re
import shlex
from collections.abc import Iterable

# Python holds each byte of a name that is not UTF-8 as one of these lone surrogates.
RAW_BYTES = re.compile("([\udc80-\udcff]+)")


def with_escaped_bytes(text: str) -> str:
    """Return the text with each byte that is not UTF-8 written as \\xff is."""
    return RAW_BYTES.sub(lambda raw: "".join(f"\\x{byte:02x}" for byte in os.fsencode(raw[0])), text)


def printable(text: str) -> str:
    """A name from a file must not move the cursor or forge a line."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in with_escaped_bytes(text))


def shell_word(word: str) -> str:
    """Quote a word in valid UTF-8, so that it can be copied from a page. printf supplies the other bytes."""

    def printed(raw: str) -> str:
        return "\"$(printf '" + "".join(f"\\{byte:o}" for byte in os.fsencode(raw)) + "')\""

    parts = enumerate(RAW_BYTES.split(word))
    return "".join(printed(part) if place % 2 else shlex.quote(part) for place, part in parts if part) or "''"


def shell_line(words: Iterable[str]) -> str:
    return " ".join(map(shell_word, words))
