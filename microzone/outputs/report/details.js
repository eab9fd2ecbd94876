// The panel beside the map: values, the soil column, its amplification curve, and checks.
"use strict";

// element("p.hint", "text", child): strings become text nodes.
function element(kind, ...children) {
  const [tag, className] = kind.split(".");
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function figure(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const localised = (value) => value.toLocaleString(document.documentElement.lang, { useGrouping: false });
const label = (x, y, text, anchor = "middle") => figure("text", { x, y, "text-anchor": anchor }, text);
const line = (points, kind) => figure("polyline", { points: points.join(" "), class: kind });

function runningSum(steps) {
  let sum = 0;
  return Int32Array.from(steps, (step) => (sum += step));
}

function textAt(column, row) {
  column.codes ??= runningSum(column.steps);
  return column.texts[column.codes[row]];
}

function key([colour, text]) {
  const patterned = { hatch: "i.hatched", dots: "i.dotted", lines: "i.lined" }[colour];
  const swatch = element(patterned ?? "i");
  if (!patterned) swatch.style.background = colour;
  return element("div.key", swatch, text);
}

function valueTable(columns, row) {
  const rows = columns.filter((column) => textAt(column, row)).map((column) => {
    const ends = (column.range ?? []).map((end) => textAt(end, row));
    const range = ends[0] && ends[0] !== ends[1] ? element("small.range", ends.join(" … ")) : "";
    const [value, caveat] = textAt(column, row).split("\n");
    return element("tr", element("th", column.label), element("td", value, caveat ? element("small.alarm", caveat) : "", range));
  });
  return element("table.values", ...rows);
}

function describeCell(grid, x, y) {
  const section = element("section.cell", element("h3", WORDS.here), element("p.hint", `x ${Math.round(x)}, y ${Math.round(y)}`));
  if (!grid) return section;
  const [west, south, east, north] = grid.bounds;
  const column = Math.floor(((x - west) / (east - west)) * grid.width);
  const row = Math.floor(((north - y) / (north - south)) * grid.height);
  const inside = column >= 0 && column < grid.width && row >= 0 && row < grid.height;
  const table = valueTable(inside ? grid.fields : [], row * grid.width + column);
  const remark = [table.querySelector(".range") ? WORDS.range : "", grid.remark].join(" ");
  section.append(...(table.rows.length ? [table, element("p.hint", remark)] : [element("p", WORDS.noData)]));
  return section;
}

function describeFeature(layer, row, curve) {
  const [top, results, more] = ["top", "results", "more"].map((place) => valueTable(layer.attributes.filter((column) => column.place === place), row));
  const section = element("section.feature", element("p.kind", WORDS.kinds[layer.name]), element("h3", layer.keys[row]), top);
  const add = (title, ...parts) => section.append(element("h4", title), ...parts);
  if (layer.remarks[row]) section.append(element("p.alarm", layer.remarks[row]));
  const [profile, spectra] = [layer.profiles[row], layer.spectra[row]];
  if (profile) {
    const values = Array.from(runningSum(profile.curve), (steps) => steps * curve.step);
    const [title, kind] = profile.isReached ? [WORDS.curve, "trace"] : [WORDS.provisionalCurve, "trace dashed"];
    add(layer.isCover ? WORDS.zoneColumn : WORDS.column, drawColumn(profile));
    if (profile.enlarged) section.append(element("p.hint", WORDS.scaleChanges.replace("{depth}", profile.enlarged)));
    add(title, drawLines(curve.periods, [[kind, values]]));
  }
  for (const level of spectra ?? []) {
    const codes = level.codes.map((values) => ["code dashed", values]);
    const lines = [["edge dashed", level.rock], ...codes, ["trace", level.mean], ["design", level.acceleration]];
    add(level.level, element("p.hint", WORDS.spectrum), drawLines(level.period, lines, [level.minimum, level.maximum]));
    if (level.caveat) section.append(element("p.alarm", level.caveat));
  }
  if (layer.checks) add(WORDS.checks, ...describeChecks(layer.checks, row));
  if (layer.tallies[row]) add(WORDS.sites, ...layer.tallies[row].map(key));
  if (results.rows.length) add(WORDS.values, results);
  if (more.rows.length) section.append(element("details", element("summary", WORDS.more), more));
  return section;
}

function describeChecks({ columns, starts, colours, advice }, feature) {
  return Array.from({ length: starts[feature + 1] - starts[feature] }, (_, place) => {
    const text = (name) => textAt(columns[name], starts[feature] + place);
    // Advice does not count towards the verdict, so it has no verdict's colour.
    const isAdvice = columns.advisory && text("advisory") === advice.when;
    const head = key([isAdvice ? "transparent" : colours[text("verdict")], text("check")]);
    head.append(element("b", isAdvice ? `${advice.word}: ${text("verdict")}` : text("verdict")));
    const numbers = text("utilisation") ? `${text("demand")} / ${text("capacity")} ${text("unit")} = ${text("utilisation")}. ` : "";
    return element("div.check", head, element("p", numbers, element("span.hint", `${text("clause")}. ${text("note")}`)));
  });
}

// Round values from zero to just past `most`.
function ticks(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((size) => most / size <= 5);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, place) => +(place * step).toPrecision(6));
}

// The depths to label, and the fraction of the chart's height at which a depth lies.
// Above `enlarged`, if there is such a depth, the column has the upper half of the chart to itself.
function depthScale(deepest, enlarged) {
  const depths = ticks(Math.max(deepest * 1.1, 5));
  const last = depths.at(-1);
  if (!enlarged) return [depths, (depth) => depth / last];
  const fraction = (depth) => (depth <= enlarged ? depth / enlarged : 1 + (depth - enlarged) / (last - enlarged)) / 2;
  return [[0, enlarged / 2, enlarged, ...depths.filter((depth) => fraction(depth) > 0.55)], fraction];
}

// Logged soil has a solid line, and the soil that is filled in below it a dashed one on a tint.
function drawColumn({ bottom, vs, name, rock, isReached, logged, enlarged, rockVs, water }) {
  const [left, right, top, base] = [30, 220, 30, 230];
  const end = bottom.at(-1) ?? 0;
  const [depths, fraction] = depthScale(end, enlarged);
  const speeds = ticks(Math.max(...vs, rockVs));
  const x = (speed) => left + (speed / speeds.at(-1)) * (right - left);
  const y = (depth) => top + fraction(depth) * (base - top);
  const band = (from, to, kind) => figure("rect", { x: left, y: y(from), width: right - left, height: y(to) - y(from), class: kind });
  const chart = figure("svg", { viewBox: "0 0 340 236", class: "column" }, label((left + right) / 2, 10, WORDS.vs), label(0, 10, WORDS.depth, "start"));
  const hasFill = logged < rock;
  chart.append(band(rock, depths.at(-1), "rock"));
  if (hasFill) chart.append(band(logged, rock, "filled"));
  for (const speed of speeds) chart.append(line([[x(speed), top], [x(speed), base]], "grid"), label(x(speed), top - 5, localised(speed)));
  for (const depth of depths) {
    chart.append(line([[left, y(depth)], [right, y(depth)]], depth === enlarged ? "edge" : "grid"), label(left - 4, y(depth) + 3, localised(depth), "end"));
  }
  if (water !== null && water < depths.at(-1)) {
    chart.append(line([[left, y(water)], [right, y(water)]], "water"), label((left + right) * 0.6, y(water) + 10, WORDS.water));
  }
  const nameStratum = (from, to, text) => {
    chart.append(line([[right, y(to)], [right + 6, y(to)]], "edge"));
    if (y(to) - y(from) > 8) chart.append(label(right + 9, (y(from) + y(to)) / 2 + 3, text, "start"));
  };
  // Neighbouring layers of one name are one stratum, which is named if there is room.
  let from = 0;
  const soil = Math.min(rock, logged);
  name.forEach((stratum, layer) => {
    if (name[layer + 1] === stratum || from >= soil) return;
    nameStratum(from, Math.min(bottom[layer], soil), stratum);
    from = bottom[layer];
  });
  if (hasFill) nameStratum(logged, rock, WORDS.filled);
  chart.append(label(right + 9, Math.min((y(rock) + base) / 2 + 6, base + 4), isReached ? WORDS.bedrock : WORDS.estimatedBedrock, "start"));

  // The half-space is a last layer, unless the log goes on into rock.
  const tops = [0, ...bottom];
  const layers = vs.map((speed, layer) => [speed, tops[layer], bottom[layer]]);
  if (end <= rock + 0.1) layers.push([rockVs, end, depths.at(-1)]);
  const steps = (upper, lower) => layers
    .filter(([, start, stop]) => stop >= upper && start < lower)
    .flatMap(([speed, start, stop]) => [[x(speed), y(Math.max(start, upper))], [x(speed), y(Math.min(stop, lower))]]);
  const seen = hasFill || !isReached ? soil : Infinity;
  chart.append(line(steps(0, seen), "trace"), line(steps(seen, Infinity), "trace dashed"));
  return chart;
}

// Lines against period, each given as [kind, values], and the band between two of them.
function drawLines(periods, lines, band = []) {
  const [left, right, top, base] = [30, 330, 8, 112];
  const levels = ticks(Math.max(...lines.flatMap(([, values]) => values), ...band.flat()));
  const x = (period) => left + (Math.log(period / periods[0]) / Math.log(periods.at(-1) / periods[0])) * (right - left);
  const y = (value) => base - (value / levels.at(-1)) * (base - top);
  const points = (values) => values.map((value, place) => [x(periods[place]), y(value)]);
  const chart = figure("svg", { viewBox: "0 0 340 142", class: "curve" }, label((left + right) / 2, base + 26, WORDS.period));
  if (band.length) chart.append(line([...points(band[0]), ...points(band[1]).reverse()], "band"));
  for (const period of [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10].filter((tick) => tick >= periods[0] && tick <= periods.at(-1))) {
    chart.append(line([[x(period), top], [x(period), base]], "grid"), label(x(period), base + 12, localised(period)));
  }
  for (const level of levels) chart.append(line([[left, y(level)], [right, y(level)]], "grid"), label(left - 4, y(level) + 3, localised(level), "end"));
  chart.append(...lines.map(([kind, values]) => line(points(values), kind)));
  return chart;
}
