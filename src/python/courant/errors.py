"""Failures to report to the user, with the program's exit statuses."""

import difflib
import json
import os
from collections.abc import Sequence


class Error(Exception):
    """Bad usage, or a file that holds no results."""

    status = 2


class WriteError(Error):
    status = 4


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def reason(error: OSError) -> str:
    """The system's words for a failure, or else the library's first line."""
    return os.strerror(error.errno) if error.errno else str(error).partition("\n")[0]


def unknown(kind: str, word: str, known: Sequence[str]) -> Error:
    by_lower_case = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    if near:
        hint = f"did you mean {quoted(by_lower_case[near[0]])}?"
    else:
        hint = "choose from " + ", ".join(known)
    return Error(f"unknown {kind} {quoted(word)}; {hint}")
