"""Escaping and quoting of users' text, for a terminal and for a shell."""

import os
import re
import shlex
from collections.abc import Iterable

# Python holds each byte of a name that is not UTF-8 as one of these lone surrogates.
RAW_BYTES = re.compile("([\udc80-\udcff]+)")


def escape_raw_bytes(text: str) -> str:
    """Return the text with each byte that is not UTF-8 written as an escape, such as \\xff."""
    return RAW_BYTES.sub(lambda raw: "".join(f"\\x{byte:02x}" for byte in os.fsencode(raw[0])), text)


def printable(text: str) -> str:
    """Return the text with unprintable characters escaped, so that it cannot move the cursor or forge a line."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in escape_raw_bytes(text))


def shell_word(word: str) -> str:
    """Quote a word for a shell, in valid UTF-8 so that it can be copied from a page.

    Bytes that are not UTF-8 are written as a call of printf.
    """

    def printf_call(raw: str) -> str:
        return "\"$(printf '" + "".join(f"\\{byte:o}" for byte in os.fsencode(raw)) + "')\""

    parts = enumerate(RAW_BYTES.split(word))
    return "".join(printf_call(part) if place % 2 else shlex.quote(part) for place, part in parts if part) or "''"


def shell_line(words: Iterable[str]) -> str:
    return " ".join(map(shell_word, words))
