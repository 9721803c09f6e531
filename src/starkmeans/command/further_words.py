"""`--channels`, `--signatures` and `--known` take several words, though inputs and targets may follow them."""

import os
from itertools import pairwise
from pathlib import Path

from starkmeans.channels import channel_sets
from starkmeans.command.notes import showing_notes
from starkmeans.errors import log_warnings
from starkmeans.inputs.cosmic.installed import cosmic_request
from starkmeans.inputs.kinds import holds_signatures


def take_further_words(words: list[str], loose: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The command line without those options' further words, and the further words by setting.

    A word is the option's only if it can be nothing else. `loose` are the words that no option of ours takes as its
    first. As with any other option, the last of several uses counts.
    """
    is_further = {
        "--channels": lambda word: _names_sets(word, loose),
        "--signatures": _names_signatures,
        "--known": _names_signatures,
    }
    kept, option = [], ""
    further: dict[str, list[str]] = {}
    for before, word in pairwise(["", *words]):
        if (flag := word.partition("=")[0]) in is_further:
            if flag in further:
                _warn_of_repeat(flag)
            option, further[flag] = flag, []
        elif option and before != option:
            if is_further[option](word):
                further[option].append(word)
                continue
            option = ""
        kept.append(word)
    return kept, {flag.removeprefix("--"): more for flag, more in further.items()}


def _warn_of_repeat(option: str) -> None:
    with showing_notes():
        log_warnings(
            [f"{option} is repeated, and only the last counts. To give several, list them after one {option}."]
        )


def _names_sets(word: str, loose: list[str]) -> bool:
    """The only input may be a folder that is named after its set."""
    is_only_input = [other for other in loose if os.path.lexists(other)] == [word]
    return not is_only_input and all(name.upper() in channel_sets() for name in word.strip(",").split(","))


def _names_signatures(word: str) -> bool:
    return holds_signatures(Path(word)) if os.path.lexists(word) else cosmic_request(word) is not None
