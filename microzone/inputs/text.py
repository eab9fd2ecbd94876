"""Decoding a text file whose encoding nobody has stated."""

import re
from pathlib import Path

from microzone.errors import InputError, Problem
from microzone.inputs.files import read_bytes
from microzone.notes import Notes

_BYTE_ORDER_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
# Each guess looks only at the start of a file: this many bytes, or characters.
_UTF16_SAMPLE = 2000
_UTF8_SAMPLE = 1_000_000
_CODE_PAGE_SAMPLE = 2_000_000
# Python puts this character in place of bytes that are not UTF-8.
_REPLACEMENT = "\ufffd"
# A file is damaged UTF-8 if its characters beyond ASCII outnumber the damaged ones more than this many times.
_DAMAGED_UTF8_RATIO = 4


def read_text(path: Path, notes: Notes, encoding: str | None = None, forgives_damage: bool = False) -> str:
    """Read a text file, with every line ending as a newline. `encoding` is for files that are not Unicode.

    With `forgives_damage`, which suits a format whose numbers and keywords are ASCII, bytes that fit no
    encoding are replaced and warned of.
    """
    raw = read_bytes(path)
    try:
        text = raw.decode(_unicode_encoding(raw))
    except UnicodeDecodeError:
        try:
            text = _decode_code_page(raw, path, notes, encoding)
        except InputError:
            if not forgives_damage:
                raise
            notes.warn("Some characters of {file} cannot be read, and are replaced.", file=path.name)
            text = raw.decode(errors="replace")
    # Old programs end a file with zeros or Ctrl-Z, and Windows starts one with a byte-order mark.
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise InputError(Problem("the file is not text", "Save it as CSV in UTF-8", str(path)))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def guess_code_page(raw: bytes) -> str:
    """Tell Russian cp1251 from Western cp1252.

    Both keep their own letters in the bytes from C0 to FF. Russian letters stand together, whereas Western
    accents stand among plain letters.

    >>> guess_code_page("Скв-1, ил".encode("cp1251")), guess_code_page("Forêt, côte".encode("cp1252"))
    ('cp1251', 'cp1252')
    """
    runs_of_letters = re.findall(rb"[A-Za-z]?[\xc0-\xff]+[A-Za-z]?", raw[:_CODE_PAGE_SAMPLE])
    sample = b"\n".join(runs_of_letters)
    beside_plain_letters = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    # B9 is the sign № in cp1251, which may be all that a file has beyond ASCII.
    letters = len(re.findall(rb"[\xb9\xc0-\xff]", sample or raw))
    return "cp1251" if letters > 2 * beside_plain_letters else "cp1252"


def _unicode_encoding(raw: bytes) -> str:
    """Tell which form of Unicode a file is in, supposing that it is in one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # In UTF-16, a digit or a Latin letter has one zero byte, always on the same side.
    sample = raw[:_UTF16_SAMPLE]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    has_many_zeros = max(even_zeros, odd_zeros) > len(sample) / 20
    zeros_keep_to_one_side = max(even_zeros, odd_zeros) > 10 * min(even_zeros, odd_zeros)
    if has_many_zeros and zeros_keep_to_one_side:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return "utf-8"


def _decode_code_page(raw: bytes, path: Path, notes: Notes, stated: str | None) -> str:
    """Decode a file that is not Unicode, in the stated encoding or else in a guessed one."""
    if stated is None:
        _refuse_damaged_utf8(raw, path)
    encoding = stated or guess_code_page(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeError:
        cause = f"the file is not text in UTF-8 or {encoding}"
        raise InputError(Problem(cause, "Save it as CSV in UTF-8", str(path))) from None
    if stated is None:
        notes.assume("{file} is not UTF-8 and was read as {encoding}.", file=path.name, encoding=encoding)
    return text


def _refuse_damaged_utf8(raw: bytes, path: Path) -> None:
    """Refuse UTF-8 with a few stray bytes: read in a code page, all its sound letters would be garbled."""
    text = raw.decode(errors="replace")
    damaged = text.count(_REPLACEMENT)
    beyond_ascii = len(re.findall(r"[^\0-\x7f]", text[:_UTF8_SAMPLE]))
    if beyond_ascii > _DAMAGED_UTF8_RATIO * damaged:
        row = text.count("\n", 0, text.index(_REPLACEMENT)) + 1
        cause = "a character is damaged, or in another encoding than the UTF-8 around it"
        raise InputError(Problem(cause, "Type it again", str(path), row))
