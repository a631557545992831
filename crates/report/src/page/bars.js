// The bars: on the specimen, and as a chart along one of them.

const STEEL = [[22, 101, 72], [128, 170, 150], [160, 168, 178], [70, 140, 205], [8, 40, 110]];

const ALONG_BARS = [
  { label: "Steel stress", array: "barStress", measure: "stress" },
  { label: "Slip", array: "barSlip", measure: "motion" },
  { label: "Bond stress", array: "barBond", measure: "stress" },
];

/** Draws the bars by their stress, and returns the key. The range takes in all of `frames`. */
function drawBars(specimen, frame, frames) {
  const SHADES = 31, [low, high] = extent(...frames.map((it) => it.barStress)), reach = Math.max(high, -low) || 1;
  const shades = Array.from({ length: SHADES }, () => new Path2D());
  const places = Array.from(frame.barCell, (cell, i) => specimen.mapping(cell)(frame.barX[i], frame.barY[i]));
  for (let i = 1; i < places.length; i++) {
    if (frame.bar[i] !== frame.bar[i - 1]) continue;
    const stress = (frame.barStress[i - 1] + frame.barStress[i]) / 2;
    const path = shades[clamp(Math.round(((SHADES - 1) * (1 + stress / reach)) / 2), 0, SHADES - 1)];
    path.moveTo(...places[i - 1]);
    path.lineTo(...places[i]);
  }
  shades.forEach((path, shade) => specimen.stroke(path, `rgb(${blend(STEEL, shade / (SHADES - 1))})`, 1.6));
  const colourAt = (fraction) => blend(STEEL, 0.5 + (low + fraction * (high - low)) / (2 * reach));
  return colourBar("Steel stress", "stress", [low, high], colourAt);
}

class BarChart {
  constructor(keyFrames, redraw) {
    this.keyFrames = keyFrames;
    const { bar, barStress } = keyFrames[0], most = bar[barStress.indexOf(extent(barStress)[1])];
    byId("bar-viewer").hidden = false;
    byId("bar-choice").append(...data.bars.map(({ name }, index) => new Option(name, index, false, index === most)));
    byId("bar-quantity").append(...ALONG_BARS.map(({ label }, index) => new Option(label, index)));
    for (const id of ["bar-choice", "bar-quantity"]) byId(id).onchange = redraw;
  }

  draw(frame) {
    const svg = byId("bar-chart"), chosen = Number(byId("bar-choice").value);
    const { label, array, measure } = ALONG_BARS[byId("bar-quantity").value];
    const along = (it, array, measure) => converted(it[array].filter((_, i) => it.bar[i] === chosen), measure);
    const [xs, ys] = [along(frame, "barDistance", "size"), along(frame, array, measure)];
    const range = extent(ys, ...this.keyFrames.map((it) => along(it, array, measure)));
    const xLabel = `Distance along the bar (${unitOf("size").symbol}), in step ${frame.step}`;
    const axes = drawAxes(svg, extent(xs), range, xLabel, axisLabel({ label, unit: unitOf(measure).symbol }));
    const strength = array === "barStress" ? data.bars[chosen].yield * unitOf("stress").factor : null;
    if (strength && axes.y(strength) >= axes.top) {
      const points = axes.points([0, xs.at(-1)], [strength, strength]).join(" ");
      shape(svg, "polyline", { points, stroke: MEASURED, "stroke-dasharray": "5 3" });
      shape(svg, "text", { x: axes.x(0) + 6, y: axes.y(strength) + 14 }, "Yield");
    }
    shape(svg, "polyline", { points: axes.points(xs, ys).join(" "), fill: "none", stroke: COMPUTED, "stroke-width": 1.8 });
  }
}
