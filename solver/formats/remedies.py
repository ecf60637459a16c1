"""The settings that a message names, for callers that have form fields in place of flags.

Advice is written once, with flags. The lists here are read off it, so the two cannot disagree.
"""

import re
from typing import NamedTuple

from solver.formats.report import FileFault
from solver.formats.settings import ReadSettings, flag_of

_SETTINGS = {flag_of(name): name for name in ReadSettings.model_fields}
# The first choice passes over quoted text, which is the user's and may look like a flag.
_NAMED = re.compile(rf"(?<!\w)'.{{0,500}}?'(?!\w)|(?<![\w-])({'|'.join(_SETTINGS)})(?![\w-])(?= (\w+)=|)")


class Remedy(NamedTuple):
    setting: str
    role: str | None = None
    """For `column` and `table`: the part before the `=`."""
    choices: tuple[str, ...] = ()


def with_field_names(message: str) -> str:
    return _NAMED.sub(lambda match: f"`{_SETTINGS[match[1]]}`" if match[1] else match[0], message)


def remedies_of(fault: FileFault) -> list[Remedy]:
    """Each setting that could mend the fault, the likeliest first."""
    remedies = [Remedy(fault.setting, fault.role, fault.choices)] if fault.setting else []
    for flag, role in _NAMED.findall(fault.cause):
        setting = _SETTINGS.get(flag)
        role = role if setting in ("column", "table") else None
        if setting and (setting, role) not in (remedy[:2] for remedy in remedies):
            remedies.append(Remedy(setting, role))
    return remedies
