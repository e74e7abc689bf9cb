"""The known titles of each role. Titles match whatever their case, spaces and punctuation."""

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import permutations
from typing import NamedTuple


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Within a role, an earlier title wins.
TIMES = _words("timestamp timetimestamp datetime time ts unixts unixtime when date t")
TIME_WORDS = _words("timestamp datetime time ts date epoch")
DAY_WORDS = _words("date day weekday dow week month year datum")
CLOCK_WORDS = _words("time hour minute clock")
ZONE_WORDS = _words("tz timezone zone offset")
START_WORDS, END_WORDS = _words("start started begin"), _words("end ended finish stop until")
_TIME_ENDINGS = ("", *_words("time date datetime timestamp at ts ms us ns s"))
# The UCSC Genome Browser's titles, whose intervals are half-open.
BED_STARTS, BED_ENDS = _words("chromstart txstart genostart"), _words("chromend txend genoend")
_POSITIONS = _words("locstart locend startposition endposition startpos endpos genestart geneend")
CHROMOSOMES = _words(
    "chrom chr chromosome chromosomename chromosomescaffoldname seqnames seqname seqid genoname contig scaffold"
)
STARTS = (*(word + ending for word in START_WORDS for ending in _TIME_ENDINGS), "from", *BED_STARTS, *_POSITIONS[::2])
ENDS = (*(word + ending for word in END_WORDS for ending in _TIME_ENDINGS), "to", *BED_ENDS, *_POSITIONS[1::2])
KINDS = _words("label kind type activity action category eventtype conceptname")
_EVENTS = _words("event transaction trans txn tx transfer payment message msg call record log flow")
EVENT_IDS = (*_words("id eventid name event"), *(a + b for a in _EVENTS for b in _words("id hash no")), "uid", "uuid")
INTERVAL_IDS = _words("name id task job event interval title")
EDGE_LABELS = _words("edgelabel label")
SCORES = _words("prob probability score combinedscore weight value freq count")
DETAILS = (*SCORES, *_words("id edge edgeid key time timestamp date type note amount cost costs price size duration"))
PARTICIPANT_LISTS = _words("participants users actors people")
PARTICIPANT = re.compile(
    "(participant|user|actor|person|people|case|account|customer)(s|id|name|conceptname|[0-9]+|[ab])?"
)
UNITS = {  # as the last word of a title
    "ns": _words("ns nanos nanoseconds"),
    "us": _words("us \u00b5s \u03bcs usec micros microseconds"),
    "ms": _words("ms msec millis milliseconds"),
    "s": _words("s sec secs second seconds"),
    "m": _words("min mins minute minutes"),
    "h": _words("h hr hrs hour hours"),
    "d": _words("day days"),
    "w": _words("week weeks"),
}
# Sender and receiver. Any of the first group's senders goes with any of its receivers.
_GENERAL = "source-target from-to src-dst src-dest src-tgt source-destination sender-receiver sender-recipient "
_GENERAL += "caller-callee origin-destination payer-payee orig-resp orig-dest originator-beneficiary"
_SPECIAL = (
    "tail-head parent-child start-end client-server debtor-creditor calling-called follower-followee citing-cited"
)
_DIRECTIONS = [tuple(pair.split("-")) for pair in _words(f"{_GENERAL} {_SPECIAL}")]
_SENDERS, _RECEIVERS = zip(*(pair.split("-") for pair in _words(_GENERAL)), strict=True)
_DIRECTIONS += [pair for a in _SENDERS for b in _RECEIVERS if (pair := (a, b)) not in _DIRECTIONS]
_NUMBERINGS = [tuple(pair) for pair in _words("12 01 ab uv ij xy")]
_PAIRINGS = {pair: rank for rank, pair in enumerate([*_DIRECTIONS, *_NUMBERINGS])}
# Words that make a title name somebody, and not their port, bank or balance.
_IDENTITY = "id|name|node|vertex|residue|user|account|acct|acc|address|addr|ip|ipv[46]|host|h|email|number|num|no|party"
_NAMES_SOMEBODY = re.compile(f"({_IDENTITY}|customer|wallet|iban|phone)*")
_SIDES = "|".join(sorted({word for pair in _DIRECTIONS for word in pair}, key=lambda word: (-len(word), word)))
_RUN_TOGETHER = re.compile(f"({_SIDES})((?:{_IDENTITY}){{0,2}})|({_IDENTITY})({_SIDES}|[ab])")
_INDEX = re.compile("(unnamed[0-9]*|index|idx|level0|row(id|name|names|num|number|nr)?|no|nr)?")
_W3C_ADDRESSES = {"c-ip": "clientip", "s-ip": "serverip"}
_MOST_PAIRED = 100  # titles


class Fit(IntEnum):
    """How well two titles name the two sides of an edge or event; less is better."""

    ROLES = 0  # source, target
    IDENTITIES = 1  # from_account, to_account
    NUMBERED_IDENTITIES = 2  # node1, node2
    REPEATED_IDENTITY = 3  # Account, Account
    ATTRIBUTES = 4  # from_bank, to_bank
    NUMBERED = 5  # gene_a, gene_b


class Pair(NamedTuple):
    fit: Fit
    rank: int
    first: int
    second: int

    @property
    def is_numbered(self) -> bool:
        return self.fit in (Fit.NUMBERED_IDENTITIES, Fit.NUMBERED)

    @property
    def is_loose(self) -> bool:
        """Whether the titles may name unlike things, as source_ip and recipient_account do, or nobody at all."""
        return self.rank >= len(_PAIRINGS) or self.fit is Fit.ATTRIBUTES


def column_key(name: object) -> str:
    return re.sub(r"[\W_]+", "", str(name).casefold())


def title_key(title: str) -> str:
    """A unit in brackets is ignored."""
    return column_key(re.sub(r"(?<=.)\s*[(\[].*[)\]]$", "", title))


def title_words(title: str) -> list[str]:
    """
    >>> title_words("eventDate_UTC 2")
    ['event', 'date', 'utc', '2']
    """
    return [word.casefold() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|[0-9]+", title)]


def titled(titles: Sequence[str], known: Sequence[str]) -> list[int]:
    """The columns that have one of the known titles, the best first."""
    keys = list(map(title_key, titles))
    return sorted((place for place, key in enumerate(keys) if key in known), key=lambda at: known.index(keys[at]))


def is_index_title(title: str) -> bool:
    """What pandas, R and spreadsheets put above row numbers."""
    return bool(_INDEX.fullmatch(column_key(title))) or title == "...1"


def is_time_title(title: str) -> bool:
    words = title_words(title)
    return title_key(title) in TIMES[:-1] or words[1:] == ["at"] or any(word in TIME_WORDS for word in words)


def pairs_in(titles: Sequence[str]) -> list[Pair]:
    """The pairs of titles that could name sender and receiver, the best first.

    >>> [pair[2:] for pair in pairs_in(["dst_port", "src_port", "dstip", "srcip"])]
    [(3, 2), (1, 0)]
    """
    keys, pairs = list(map(title_key, titles[:_MOST_PAIRED])), []
    sides = list(map(_sides, titles[:_MOST_PAIRED]))
    for first, second in permutations(range(len(keys)), 2):
        repeated = first < second and re.sub("(duplicated)?[0-9]?$", "", keys[second], count=1) == keys[first]
        if repeated and keys[first] not in ("", "id", "name") and _NAMES_SOMEBODY.fullmatch(keys[first]):
            pairs.append(Pair(Fit.REPEATED_IDENTITY, 0, first, second))
        for (side, stem), (other_side, other_stem) in ((a, b) for a in sides[first] for b in sides[second]):
            if (rank := _PAIRINGS.get((side, other_side))) is None:
                continue
            somebody = _NAMES_SOMEBODY.fullmatch(stem) and _NAMES_SOMEBODY.fullmatch(other_stem)
            if rank < len(_DIRECTIONS) and (somebody or stem == other_stem):
                fit = Fit.ATTRIBUTES if not somebody else Fit.IDENTITIES if stem or other_stem else Fit.ROLES
                pairs.append(Pair(fit, rank + len(_PAIRINGS) * (stem != other_stem), first, second))
            elif (
                stem == other_stem
                and first < second
                and (stem == "id" or stem not in DETAILS)
                and not keys[first].isdigit()
            ):
                pairs.append(Pair(Fit.NUMBERED_IDENTITIES if stem and somebody else Fit.NUMBERED, rank, first, second))
    return sorted(pairs)


def _sides(title: str) -> list[tuple[str, str]]:
    """Each word of a title with the rest of it."""
    if found := _RUN_TOGETHER.fullmatch(_W3C_ADDRESSES.get(title, title_key(title))):
        return [(found[1], found[2]) if found[1] else (found[4], found[3])]
    words = title_words(re.sub(r"(?<=.)\s*\(.*\)$", "", title))[:8]
    return [(word, "".join(words[:place] + words[place + 1 :])) for place, word in enumerate(words)]
