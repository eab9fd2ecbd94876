"""Run by the Python that has QGIS: open a result folder, render it, and print what QGIS made of it."""

import json
import sys
from pathlib import Path


def describe(layer):
    about = {
        "name": layer.name(),
        "valid": layer.isValid(),
        "crs": layer.crs().authid(),
        "source": layer.source(),
    }
    renderer = layer.renderer()
    if layer.providerType() == "gdal":
        return about | {
            "renderer": renderer.type(),
            "legend": [label for label, _ in renderer.legendSymbologyItems()],
        }
    about["aliases"] = {field.name(): field.alias() for field in layer.fields()}
    about["count"] = layer.featureCount()
    about["indexed"] = layer.hasSpatialIndex() == layer.SpatialIndexPresent
    if renderer:
        about |= {
            "renderer": renderer.type(),
            "legend": [item.label() for item in renderer.legendSymbolItems()],
        }
        about["undrawn"] = sum(not is_drawn(layer, feature) for feature in layer.getFeatures())
    return about


def is_drawn(layer, feature):
    context, renderer = core.QgsRenderContext(), layer.renderer().clone()
    context.expressionContext().setFeature(feature)
    renderer.startRender(context, layer.fields())
    drawn = renderer.willRenderFeature(feature, context)
    renderer.stopRender(context)
    return drawn


def render(layers, extent, path):
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(extent.crs())
    settings.setOutputSize(QSize(800, 800))
    settings.setExtent(extent)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(path))
    view = settings.visibleExtent()
    return [view.xMinimum(), view.yMinimum(), view.xMaximum(), view.yMaximum()]


def related(relation):
    parent = next(relation.referencedLayer().getFeatures())
    ((child_key, parent_key),) = relation.fieldPairs().items()
    return [parent[parent_key], [row[child_key] for row in relation.getRelatedFeatures(parent)]]


def main(folder):
    project = core.QgsProject.instance()
    assert project.read(str(folder / "microzone.qgz"))
    root, extent = project.layerTreeRoot(), project.viewSettings().defaultViewExtent()
    period = project.mapLayer("microzone_raster_period")
    hatching = project.mapLayer("microzone_caveat_period")
    alone = [core.QgsRasterLayer(str(path), path.stem) for path in folder.glob("rasters/*.tif")]
    tables = {layer.source() for layer in project.mapLayers().values() if layer.providerType() == "ogr"}
    alone += [core.QgsVectorLayer(source, source.rpartition("=")[2]) for source in tables]
    render([period], extent, folder / "period.png")
    render([layer for layer in (hatching, period) if layer], extent, folder / "hatched.png")
    return {
        "title": project.title(),
        "crs": project.crs().authid(),
        "groups": {group.name(): [node.name() for node in group.children()] for group in root.children()},
        "layers": {key: describe(layer) for key, layer in project.mapLayers().items()},
        "alone": {layer.name(): describe(layer) for layer in alone},
        "relations": {key: related(one) for key, one in project.relationManager().relations().items()},
        "view": render(root.checkedLayers(), extent, folder / "opened.png"),
    }


if __name__ == "__main__":
    from qgis import core
    from qgis.PyQt.QtCore import QSize

    application = core.QgsApplication([], False, sys.argv[2])
    application.initQgis()
    print(json.dumps(main(Path(sys.argv[1]))), flush=True)
    application.exitQgis()
