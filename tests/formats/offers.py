"""The options that a warning or a refusal offers."""

import re
import shlex

_OFFER = re.compile(r"""((?:\w+=(?:True|False|"[^"]*")(?:, )?)+) \((--(?:'[^']*'|[^()'])*)\)""")


def offered_readings(message):
    """As they would be pasted into Python."""
    return [eval(f"dict({keywords})") for keywords, _ in _OFFER.findall(str(message))]


def offered_flags(message):
    """As they would be pasted into a shell."""
    return [shlex.split(flags) for _, flags in _OFFER.findall(str(message))]
