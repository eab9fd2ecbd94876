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
_COVERING_LAYERS = ("zones", "parcels", "polygons")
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


def write_project(results: Results, themes: Themes) -> None:
    """Write microzone.qgz, which is a zip archive that holds the project's XML."""
    tree = _layer_tree(results, themes)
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


def _layer_tree(results: Results, themes: Themes) -> list[TreeNode]:
    """The groups of the project, from the top of the map down."""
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
    maps = [_raster_layer(theme, results) for theme in themes.rasters.values() if theme.field.main]
    if "zones" in covering:
        maps.insert(0, covering["zones"])
    maps += [covering[name] for name in ("polygons", "parcels") if name in covering]
    more_maps = [_raster_layer(theme, results) for theme in themes.rasters.values() if not theme.field.main]

    groups = [
        QgisGroup(translate("Sites and evidence"), on_top),
        _exclusive_group(translate("More maps"), more_maps, shown=False),
        _exclusive_group(translate("Maps"), maps, shown=True),
        QgisGroup(translate("Tables"), tables, expanded=False),
    ]
    return [group for group in groups if group.members]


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
    raster = QgisLayer(
        _layer_id(f"raster_{name}"), theme.label, f"./rasters/{name}.tif", style, is_raster=True
    )
    if theme.hatching is None:
        return raster
    rules = [caveat_rule(mark) for mark in theme.marks]
    hatching = QgisLayer(
        id=_layer_id(f"caveat_{name}"),
        name=theme.hatching.status,
        source=_data_source("caveats"),
        style=vector_style(layer_named("caveats"), results.layers["caveats"], rules),
    )
    return QgisGroup(theme.label, [hatching, replace(raster, name=title_of(theme.field))])


def _relations(results: Results) -> list[dict[str, str]]:
    """Relate each table to the layer whose key is the table's first column."""
    layers = in_order(results.layers)
    tables = [layer for layer in layers if "geometry" not in results.layers[layer.name]]
    relations = []
    for table in tables:
        first_column = results.layers[table.name].columns[0]
        for layer in layers:
            if layer.key == first_column:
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
