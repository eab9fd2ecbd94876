"""Every English phrase that can reach a map, a style or the report, found in the source and the catalogue."""

import ast
import re

from microzone.field import LOWER_BOUND
from microzone.fields import CATALOGUE, STATISTICS
from microzone.fields.caveats import ESTIMATED_BEDROCK
from microzone.fields.ground_failure import HAZARDS
from microzone.ground.units import Basis
from microzone.notes import OF_LEVEL
from microzone.outputs.figures.maps import SHEET_TITLES
from microzone.results.layers import LAYERS
from microzone.soils.names import SOILS
from tests.support import ROOT

PACKAGE = ROOT / "microzone"
# These modules print only on the terminal, or write the project file.
_NOT_SCANNED = ("cli/", "errors", "starter", "inputs/draft")
# Notes, and the notes of checks, are whole sentences. Error messages have no full stop.
_SENTENCE = re.compile(r"[^\n]* [^\n]*\w[^\n]*\.")
# Classes and units that read the same in every language.
_SYMBOL = re.compile(r"Z?[A-F]{1,2}|I+|IV|S\d?|H/V|\W+")
# Words that are translated as values: increment methods, the codes in clauses, and a unit of the checks.
_LOOKED_UP = ("rigidity", "response", "SP", "ODM", "bars")


def phrases():
    """In the order in which they are found, each with its file."""
    found = dict.fromkeys(_in_catalogue(), "fields")
    for path in sorted(PACKAGE.rglob("*")):
        name = path.relative_to(PACKAGE).as_posix()
        if path.suffix == ".py" and not name.startswith(_NOT_SCANNED):
            texts = _in_python(ast.parse(path.read_text(encoding="utf-8")))
        elif path.suffix == ".html":
            texts = [
                text for _, text in re.findall(r"""translate\((["'])(.+?)\1[,)]""", path.read_text("utf-8"))
            ]
        else:
            continue
        for text in texts:
            found.setdefault(text, name)
    return {text: place for text, place in found.items() if text and not _SYMBOL.fullmatch(text)}


def _in_catalogue():
    yield from (*STATISTICS.values(), *SOILS, *map(str, Basis), *SHEET_TITLES.values(), *_LOOKED_UP)
    yield from (*HAZARDS.values(), OF_LEVEL, LOWER_BOUND, ESTIMATED_BEDROCK.reason)
    yield from (layer.title for layer in LAYERS)
    for field in CATALOGUE:
        yield from (field.title, field.description, field.unit, field.missing, *field.classes)
        if field.doubt:
            yield from (field.doubt.status, field.doubt.reason)


def _in_python(tree):
    nodes = list(ast.walk(tree))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    fragments = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    asked = {node.args[0] for node in nodes if getattr(getattr(node, "func", None), "id", "") == "translate"}
    return [
        node.value
        for node in sorted(
            (node for node in nodes if isinstance(node, ast.Constant)), key=lambda node: node.lineno
        )
        if isinstance(node.value, str)
        and node not in docstrings | fragments
        and (node in asked or _SENTENCE.fullmatch(node.value))
    ]
