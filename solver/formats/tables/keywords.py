"""The words in cells that stand for yes, no, a status or nothing."""

import unicodedata
from functools import lru_cache

from solver.formats.table import Way

NO_VALUE = ("", "NA", "N/A", "#N/A", "NULL", "null", "None", "-")
FLAGS = dict.fromkeys(["true", "t", "yes", "y", "1", "wahr", "ja", "vrai", "oui", "verdadero", "sí"], True)
FLAGS |= dict.fromkeys(["false", "f", "no", "n", "0", "falsch", "nein", "faux", "non", "falso"], False)
WAYS = {
    **dict.fromkeys(
        ["1", "f", "ft", "ab", "forward", "forwards", "oneway", "one-way", "one way"], Way.FORWARD
    ),
    **dict.fromkeys(["-1", "t", "tf", "ba", "backward", "backwards", "reverse"], Way.BACKWARD),
    **dict.fromkeys(["0", "b", "both", "twoway", "two-way", "two way", "bidirectional"], Way.BOTH),
}
"""The codes in a `direction` column: AequilibraE's and TransCAD's, Geofabrik's, and Esri's."""
ONE_WAY = {
    **{code: way for code, way in WAYS.items() if code not in FLAGS},
    **{word: Way.FORWARD if flag else Way.BOTH for word, flag in FLAGS.items()},
    **dict.fromkeys(["reversible", "alternating"], Way.BOTH),
}
"""The codes in a `oneway` column."""

_STATUS_WORDS = {
    "candidate": "candidate, proposed, planned, new, optional, option, potential, possible, future, 候補",
    "existing": "existing, exists, built, in service, operational, open, active, current, complete, "
    "completed, 既設",
    "required": "required, committed, funded, approved, mandatory, must build, under construction, 確定",
    "forbidden": "forbidden, excluded, banned, rejected, cancelled, canceled, closed, abandoned, 禁止",
}
STATUSES = {word: status for status, words in _STATUS_WORDS.items() for word in words.split(", ")}
_PLAIN = str.maketrans("_−", " -")


@lru_cache(maxsize=256)
def keyword(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN).removesuffix(".0").rstrip(".")
