"""microzone.qgz: every layer, grouped, ordered and styled, by relative paths."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace

import geopandas as gpd

from microzone.fields.words import title_of
from microzone.language import translate
from microzone.outputs.qgis.styles import (
    QGIS_VERSION,
    QgisStyle,
    caveat_rule,
    layer_style,
    raster_style,
    vector_style,
)
from microzone.outputs.templates import render
from microzone.outputs.themes import Theme, Themes
from microzone.results.geopackage import GEOPACKAGE
from microzone.results.layers import GisLayer, in_order, layer_named
from microzone.results.results import Results

# These layers cover the ground, so they are shown one at a time, like the rasters.
_COVERING_LAYERS = ("zones", "computed_zones", "zone_levels", "polygons", "parcels")
# These start hidden, so that the project opens with no more on top of the zones than a planner needs.
_HIDDEN_LAYERS = ("measurements", "next_boreholes")
# The first view has a margin of this fraction of the perimeter of the study area's bounding box.
_VIEW_MARGIN = 0.01


@dataclass(frozen=True)
class QgisLayer:
    """A layer in the project's tree. QGIS wants an `id` of more than ten characters."""

    id: str
    name: str
    source: str
    style: QgisStyle
    is_raster: bool = False
    shown: bool = True
    expanded: bool = True


@dataclass(frozen=True)
class QgisGroup:
    """A group in the project's tree. Of an `exclusive` group, one member is shown at a time."""

    name: str
    members: "list[TreeNode]"
    shown: bool = True
    expanded: bool = True
    exclusive: bool = False


TreeNode = QgisLayer | QgisGroup


def write_project(results: Results, by_level: list[Themes]) -> None:
    """Write microzone.qgz, which is a zip archive that holds the project's XML."""
    tree = _layer_tree(results, by_level)
    envelope = results.area.envelope
    text = render(
        "qgis/project.xml",
        version=QGIS_VERSION,
        title=results.settings["name"] or "",
        crs=results.crs,
        bounds=envelope.buffer(_VIEW_MARGIN * envelope.length).bounds,
        tree=tree,
        entries=list(_layers_in(tree)),
        relations=_relations(results),
    )
    with zipfile.ZipFile(results.folder / "microzone.qgz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("microzone.qgs", text)


def _layer_tree(results: Results, by_level: list[Themes]) -> list[TreeNode]:
    """The groups of the project, from the top of the map down."""
    themes = by_level[0]
    on_top: list[TreeNode] = []
    tables: list[TreeNode] = []
    covering: dict[str, QgisLayer] = {}
    for layer in in_order(results.layers):
        if layer.name == "caveats":
            continue
        node = _vector_layer(layer, results, themes)
        if not isinstance(results.layers[layer.name], gpd.GeoDataFrame):
            tables.append(node)
        elif layer.name in _COVERING_LAYERS:
            covering[layer.name] = node
        elif layer.name in _HIDDEN_LAYERS:
            on_top.append(replace(node, shown=False, expanded=False))
        else:
            on_top.append(node)
    if "polygons" in covering:
        on_top.append(_geological_boundaries(results, shown="zones" not in covering))

    # Whatever covers the ground goes in one group of maps, so that the top one never hides the one ticked.
    maps, more_maps = _maps_of_levels(by_level, covering.get("zones"))
    maps += [covering[name] for name in ("computed_zones", "polygons", "parcels") if name in covering]
    if "zone_levels" in covering:
        more_maps.append(covering["zone_levels"])

    groups = [
        QgisGroup(translate("Sites and evidence"), on_top),
        _exclusive_group(translate("More maps"), more_maps, shown=False),
        _exclusive_group(translate("Maps"), maps, shown=True),
        QgisGroup(translate("Tables"), tables, expanded=False),
    ]
    return [group for group in groups if group.members]


def _maps_of_levels(by_level: list[Themes], zones: QgisLayer | None) -> tuple[list[TreeNode], list[TreeNode]]:
    """The main maps and the others. Each of several levels has a group, and the maps of the ground follow."""
    first = by_level[0]
    if len(by_level) == 1:
        main, others = _rasters(first, list(first.rasters))
        return [zones, *main] if zones else main, others
    main_groups: list[TreeNode] = []
    other_groups: list[TreeNode] = []
    for themes in by_level:
        results = themes.results
        assert results.level
        main, others = _rasters(themes, [name for name in themes.rasters if results.depends_on_level(name)])
        if zones:
            main.insert(0, zones if themes is first else _zones_of_level(themes))
        if main:
            main_groups.append(_exclusive_group(results.level.title, main, shown=True))
            other_groups.append(_exclusive_group(results.level.title, others, shown=True))
    of_ground = [name for name in first.rasters if not first.results.depends_on_level(name)]
    main, others = _rasters(first, of_ground)
    return main_groups + main, other_groups + others


def _rasters(themes: Themes, names: list[str]) -> tuple[list[TreeNode], list[TreeNode]]:
    """The layers of the main rasters among those named, and those of the others."""
    chosen = [themes.rasters[name] for name in names]
    main = [_raster_layer(theme, themes.results) for theme in chosen if theme.field.main]
    others = [_raster_layer(theme, themes.results) for theme in chosen if not theme.field.main]
    return main, others


def _zones_of_level(themes: Themes) -> QgisLayer:
    """A further level's rows of `zone_levels`, drawn like the zones."""
    results = themes.results
    number = results.level_index + 1
    source = f'{_data_source("zone_levels")}|subset="level_number" = {number}'
    return replace(
        _vector_layer(layer_named("zones"), results, themes), id=_layer_id(f"zones_{number}"), source=source
    )


def _exclusive_group(name: str, maps: list[TreeNode], shown: bool) -> QgisGroup:
    """A group that shows one map at a time, starting with the first."""
    members = [replace(node, shown=index == 0, expanded=index == 0) for index, node in enumerate(maps)]
    return QgisGroup(name, members, shown=shown, expanded=shown, exclusive=True)


def _vector_layer(layer: GisLayer, results: Results, themes: Themes) -> QgisLayer:
    """A layer or table of the GeoPackage, named with what it is coloured by."""
    theme = themes.of_layer(layer.name)
    name = translate(layer.title)
    if theme:
        name += f": {theme.label}"
    if layer.name == "zones" and results.level:
        name += f". {results.level.title}"
    style = layer_style(layer, results.layers[layer.name], theme)
    return QgisLayer(_layer_id(layer.name), name, _data_source(layer.name), style)


def _geological_boundaries(results: Results, shown: bool) -> QgisLayer:
    """The geological polygons as outlines, to lie over any of the maps."""
    style = layer_style(layer_named("polygons"), results.layers["polygons"], None)
    name = translate("Geological boundary")
    return QgisLayer(
        _layer_id("boundaries"), name, _data_source("polygons"), style, shown=shown, expanded=False
    )


def _raster_layer(theme: Theme, results: Results) -> TreeNode:
    """A raster. One with a caveat comes in a group with its hatching, so that one tick shows both."""
    name = theme.field.name
    style = raster_style(replace(theme, hatching=None))
    source = f"./rasters/{results.stored_name(name)}.tif"
    if results.level_index:
        name += f"_level_{results.level_index + 1}"
    raster = QgisLayer(_layer_id(f"raster_{name}"), theme.label, source, style, is_raster=True)
    if theme.hatching is None:
        return raster
    rules = [caveat_rule(mark, results) for mark in theme.marks]
    hatching = QgisLayer(
        id=_layer_id(f"caveat_{name}"),
        name=theme.hatching.status,
        source=_data_source("caveats"),
        style=vector_style(layer_named("caveats"), results.layers["caveats"], rules),
    )
    return QgisGroup(theme.label, [hatching, replace(raster, name=title_of(theme.field))])


def _relations(results: Results) -> list[dict[str, str]]:
    """Relate each table to the layer whose key is one of the table's columns."""
    layers = in_order(results.layers)
    tables = [layer for layer in layers if "geometry" not in results.layers[layer.name]]
    relations = []
    for table in tables:
        for layer in layers:
            if layer.key in results.layers[table.name]:
                relation = {
                    "name": translate(table.title),
                    "table": _layer_id(table.name),
                    "layer": _layer_id(layer.name),
                    "key": layer.key,
                }
                relations.append(relation)
    return relations


def _layers_in(nodes: list[TreeNode]) -> Iterator[QgisLayer]:
    """Every layer of a tree, however deep in its groups."""
    for node in nodes:
        if isinstance(node, QgisGroup):
            yield from _layers_in(node.members)
        else:
            yield node


def _layer_id(name: str) -> str:
    return f"microzone_{name}"


def _data_source(layer: str) -> str:
    return f"./{GEOPACKAGE}|layername={layer}"
