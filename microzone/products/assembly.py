"""Gathering the products of every module into the analysis of one study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

from microzone.failure.spreading import FreeFaces
from microzone.hazard.level import HazardLevel, motions_of
from microzone.names import in_folder
from microzone.notes import Notes
from microzone.products import PRODUCT_MODULES, ranges
from microzone.products.analysis import INPUTS_OF_MAPPED_GROUND, Analysis
from microzone.products.product import Product
from microzone.products.setup import Setup
from microzone.products.shaking import spectral_field
from microzone.products.without_ground import last_resort
from microzone.project.codes import Code
from microzone.response.methods.method import ResponseMethod
from microzone.territory.territory import Territory


def assemble_analysis(
    territory: Territory, codes: Mapping[str, Code], method: ResponseMethod, levels: Sequence[HazardLevel]
) -> Analysis:
    """All that the study's data and settings allow it to compute under its earthquakes, or under none."""
    no_products = Analysis((), method, None, last_resort(territory))
    setup = Setup(
        project=territory.project,
        evidence=territory.evidence,
        codes=codes,
        analysis=no_products,
        notes=territory.notes,
        motions=motions_of(levels),
        cell_size=territory.grid.cell_size if territory.grid else None,
        free_faces=FreeFaces(*territory.free_faces) if territory.free_faces else None,
    )
    if levels:
        notes_by_level = {level.name: Notes() for level in levels}
        analysis, *further = (_of_one_level(setup, level, notes_by_level[level.name]) for level in levels)
        territory.notes.add_of_levels(notes_by_level)
        for level, of_level in zip(levels[1:], further, strict=True):
            analysis = _with_further_level(analysis, level, of_level)
    else:
        analysis = _with_products(setup, _modules_of_one_level())
    # The ranges come last, so that one set of realisations serves every level.
    return _with_products(replace(setup, analysis=analysis), [ranges])


def _modules_of_one_level() -> list[ModuleType]:
    return [module for module in PRODUCT_MODULES if module is not ranges]


def _with_products(setup: Setup, modules: Iterable[ModuleType]) -> Analysis:
    analysis = setup.analysis
    for module in modules:
        products = module.products(replace(setup, analysis=analysis))
        analysis = replace(analysis, products=(*analysis.products, *products))
    return analysis


def _of_one_level(setup: Setup, level: HazardLevel, notes: Notes) -> Analysis:
    """The analysis of a study that had this level alone."""
    no_products = replace(setup.analysis, level=replace(level, folder=""))
    analysis = _with_products(replace(setup, analysis=no_products, notes=notes), _modules_of_one_level())
    _refuse_unknown_needs(analysis)
    return analysis


def _with_further_level(analysis: Analysis, level: HazardLevel, of_level: Analysis) -> Analysis:
    """Add the products that depend on a level, under its names. They share all else with the first."""

    def renamed(name: str) -> str:
        return in_folder(level.folder, name) if of_level.rests_on(name, "level") else name

    products = []
    for product in of_level.products:
        if any(of_level.rests_on(need, "level") for need in product.needs):
            new_names = {name: renamed(name) for name in (*product.needs, *product.gives)}
            copy = Product(
                fields=tuple(replace(field, name=new_names[field.name]) for field in product.fields),
                needs=tuple(map(renamed, product.needs)),
                compute=partial(_compute_renamed, product, new_names),
                doubts=tuple(map(renamed, product.doubts)),
                intermediates=tuple(map(renamed, product.intermediates)),
                is_for_map=product.is_for_map,
            )
            products.append(copy)
    return replace(
        analysis, products=(*analysis.products, *products), further_levels=(*analysis.further_levels, level)
    )


def _compute_renamed(product: Product, new_names: Mapping[str, str], /, **needed: Any) -> dict[str, Any]:
    computed = product.compute(**{need: needed[new_names[need]] for need in product.needs})
    return {new_names[name]: computed[name] for name in product.gives}


def _refuse_unknown_needs(analysis: Analysis) -> None:
    """A need that is misspelt can never be had, and would leave its product out without a word."""
    known = set(INPUTS_OF_MAPPED_GROUND)
    known.update(field.name for module in PRODUCT_MODULES for field in module.FIELDS)
    known.update(name for product in analysis.products for name in product.gives)
    for product in analysis.products:
        for need in product.needs:
            if need not in known and not spectral_field(need):
                raise LookupError(f"the product of {product.gives} needs {need}, which nothing gives")
