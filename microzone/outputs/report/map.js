// The interactive map. Text from the data only ever goes into text nodes, so it is never read as markup.
"use strict";

const INK = "#262626";
const byId = (id) => document.getElementById(id);
const corners = ([west, south, east, north]) => [[south, west], [north, east]];

async function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// A fill that repeats a path, which is drawn in a square of 10 pixels.
function pattern(path) {
  const pen = Object.assign(document.createElement("canvas"), { width: 10, height: 10 }).getContext("2d");
  pen.strokeStyle = "rgba(0, 0, 0, 0.5)";
  pen.stroke(new Path2D(path));
  return pen.createPattern(pen.canvas, "repeat");
}

function contains(shape, x, y) {
  let inside = false;
  for (const ring of shape.type === "Polygon" ? shape.coordinates : shape.coordinates.flat()) {
    for (let index = 1; index < ring.length; index++) {
      const [[x0, y0], [x1, y1]] = [ring[index - 1], ring[index]];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
    }
  }
  return inside;
}

function drawn(shape, radius, style) {
  const options = { color: INK, weight: 0.8, opacity: 1, fillOpacity: 1, smoothFactor: 0.3, bubblingMouseEvents: false, ...style };
  return L.GeoJSON.geometryToLayer(shape, { ...options, pointToLayer: (_, at) => L.circleMarker(at, { ...options, radius }) });
}

class Atlas {
  constructor(data) {
    this.data = data;
    this.map = L.map("map", { crs: L.CRS.Simple, minZoom: -14, maxZoom: 3, zoomSnap: 0, scrollWheelZoom: false, attributionControl: false });
    // The legend lies over the right of the map, unless the screen is narrow.
    const isWide = (document.querySelector(".legend").open = this.map.getSize().x > 560);
    this.map.fitBounds(corners(data.bounds), { paddingTopLeft: [12, 12], paddingBottomRight: [isWide ? 190 : 12, 12] }).setMinZoom(this.map.getZoom() - 1);
    this.map.createPane("ground").style.zIndex = 390;
    this.ground = { renderer: L.canvas({ pane: "ground" }), interactive: false };
    this.onTop = L.canvas({ tolerance: 3 });
    const cover = (path) => ({ ...this.ground, stroke: false, fillColor: pattern(path) });
    this.patterns = { hatch: cover("M-1 1 1-1M0 10 10 0M9 11 11 9"), dots: cover("M2 2h1v1h-1z"), lines: cover("M0 5.5h10") };
    this.base = L.layerGroup().addTo(this.map);
    this.mark = L.marker([0, 0], { icon: L.divIcon({ className: "mark", iconSize: [22, 22] }), interactive: false, keyboard: false });
    this.addScale();
    this.addSwitch();
    if (data.studies.length) this.addStudies(data.studies);
    data.layers.filter((layer) => !layer.isCover).forEach((layer) => this.addLayer(layer));
    this.map.on("click", (event) => this.show(event.latlng));
    // The wheel scrolls the page until the reader takes up the map.
    this.map.on("focus", () => this.map.scrollWheelZoom.enable()).on("blur", () => this.map.scrollWheelZoom.disable());
  }

  layer(name) {
    return this.data.layers.find((layer) => layer.name === name);
  }

  addScale() {
    const bar = L.control.scale({ imperial: false }).addTo(this.map).getContainer().firstChild;
    const reword = () => (bar.textContent = bar.textContent.replace(/k?m$/, (unit) => WORDS[unit]));
    this.map.on("moveend", reword);
    reword();
  }

  addSwitch() {
    const choice = byId("theme");
    choice.append(...this.data.maps.map((theme, place) => new Option(theme.name, place)));
    choice.onchange = () => this.showMap(this.data.maps[choice.value]);
    choice.onchange();
  }

  showMap(theme) {
    this.base.clearLayers();
    byId("legend").replaceChildren(element("b", theme.label), ...theme.legend.map(key));
    if (theme.image) {
      this.base.addLayer(L.imageOverlay(theme.image, corners(this.data.grid.bounds), { pane: "tilePane" }));
      for (const [name, area] of Object.entries(theme.markedAreas)) this.base.addLayer(drawn(area, 0, this.patterns[name]));
    } else {
      const { shapes } = this.layer(theme.layer);
      shapes.forEach((shape, row) => this.base.addLayer(drawn(shape, 11, { ...this.ground, fillColor: theme.colours[row] })));
      for (const [name, rows] of Object.entries(theme.markedRows)) {
        rows.forEach((row) => this.base.addLayer(drawn(shapes[row], 11, this.patterns[name])));
      }
    }
  }

  addLayer(layer) {
    const group = L.layerGroup();
    const radius = layer.shapes.length > 400 ? 2.5 : layer.name === "boreholes" ? 3.5 : 5.5;
    layer.shapes.forEach((shape, row) => {
      if (!shape) return;
      const colour = layer.colours?.[row] ?? "#ffffff";
      const edge = shape.type === "Point" ? { color: colour === INK ? "#ffffff" : INK } : { color: colour, weight: shape.type.includes("Line") ? 4 : 1.2 };
      const feature = drawn(shape, radius, { renderer: this.onTop, fillColor: colour, ...edge });
      group.addLayer(feature.on("click", (event) => this.show(event.latlng, layer, row)));
    });
    for (const [name, rows] of Object.entries(layer.markedRows ?? {})) {
      rows.forEach((row) => group.addLayer(drawn(layer.shapes[row], radius, { ...this.patterns[name], renderer: this.onTop })));
    }
    const title = layer.name === "measurements" && layer.label ? layer.label : layer.title;
    this.addOverlay(group, layer.name, title, layer.legend);
  }

  addStudies(studies) {
    const outline = ({ shape, colour }) => drawn(shape, 0, { renderer: this.onTop, interactive: false, color: colour, weight: 2, fill: false });
    const legend = new Map(studies.map(({ title, colour }) => [title, [colour, title]]));
    this.addOverlay(L.layerGroup(studies.map(outline)), "required_studies", WORDS.studies, [...legend.values()]);
  }

  addOverlay(group, name, title, legend) {
    const box = Object.assign(element("input"), { type: "checkbox", checked: name !== "measurements", name });
    const keys = element("div.keys", ...legend.map(key));
    box.onchange = () => {
      keys.hidden = !box.checked;
      box.checked ? group.addTo(this.map) : group.remove();
    };
    box.onchange();
    byId("overlays").prepend(element("label", box, title), keys);
  }

  // What was clicked, or else the zone or polygon under the pointer; and in any case the cell.
  show(at, layer, row) {
    const { lng: x, lat: y } = at;
    const isUnasked = !layer && this.data.maps[byId("theme").value].image;
    if (!layer) {
      layer = this.data.layers.find((other) => other.isCover);
      row = layer ? layer.shapes.findIndex((shape) => contains(shape, x, y)) : -1;
    }
    const here = describeCell(this.data.grid, x, y);
    const studies = this.data.studies.filter(({ shape }) => contains(shape, x, y));
    if (studies.length) here.append(element("h4", WORDS.studies), ...studies.map(({ title, reason }) => element("p.alarm", `${title}. ${reason}`)));
    const feature = row >= 0 ? [describeFeature(layer, row, this.data.curve)] : [];
    byId("details").replaceChildren(...(isUnasked ? [here, ...feature] : [...feature, here]));
    byId("details").scrollTop = 0;
    this.mark.setLatLng(at).addTo(this.map);
  }

  // Go to a feature by its name, in one layer or in any.
  find(name, only) {
    for (const layer of this.data.layers.filter((other) => !only || other.name === only)) {
      let row = layer.keys.indexOf(name);
      if (row < 0) row = layer.keys.findIndex((other) => other.toLowerCase() === name.trim().toLowerCase());
      if (row < 0 || !layer.shapes[row]) continue;
      const bounds = L.geoJSON(layer.shapes[row]).getBounds();
      this.map.fitBounds(bounds, { maxZoom: Math.max(this.map.getZoom(), -2), animate: false });
      return this.show(this.inside(layer, row, bounds), layer, row);
    }
    byId("details").replaceChildren(element("p.hint", WORDS.notFound));
  }

  // The middle of a winding zone may lie outside it, so step along its middle line.
  inside(layer, row, bounds) {
    const { lat, lng } = bounds.getCenter();
    if (!layer.isCover) return L.latLng(lat, lng);
    const steps = Array.from({ length: 199 }, (_, step) => bounds.getWest() + ((step + 1) * (bounds.getEast() - bounds.getWest())) / 200);
    const within = steps.filter((x) => contains(layer.shapes[row], x, lat));
    return L.latLng(lat, within[within.length >> 1] ?? lng);
  }
}

unpack(byId("atlas").textContent).then((data) => {
  const atlas = (window.atlas = new Atlas(data));
  byId("find").onsubmit = (event) => {
    event.preventDefault();
    atlas.find(event.target.elements.wanted.value);
  };
  for (const link of document.querySelectorAll("a[data-layer]")) {
    link.onclick = () => atlas.find(link.textContent, link.dataset.layer);
  }
});
