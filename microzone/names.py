"""Users' names as the names of files, and the names of the fields of further hazard levels."""

import re

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def file_name(text: str) -> str:
    """Make a user's name safe for a file on any system.

    >>> file_name("../Скв: 1/2"), file_name("AUX")
    ('Скв_1_2', 'AUX_')
    """
    name = re.sub(r"[^\w-]+", "_", text).strip("_")[:80]
    return f"{name}_" if _RESERVED_ON_WINDOWS.fullmatch(name) else name


def in_folder(folder: str, name: str) -> str:
    """The name of a field at the hazard level that has this folder. The first level has none.

    >>> in_folder("B", "pga"), in_folder("", "pga")
    ('B/pga', 'pga')
    """
    return f"{folder}/{name}" if folder else name


def plain_name(name: str) -> str:
    """The name of a field without the folder of its hazard level."""
    return name.rpartition("/")[2]
