// The load curve and the energy account.

const COMPUTED = "#0b6aa8", MEASURED = "#5f6670";

function shape(parent, tag, attributes, text = "") {
  const made = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

function ticks([low, high], intervals) {
  if (high === low) high = low + 1;
  const step = roundStep((high - low) / Math.max(2, intervals)), overhang = 0.005 * (high - low);
  const first = Math.floor((low + overhang) / step), last = Math.ceil((high - overhang) / step);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

const axisLabel = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** Clears a chart, draws its axes, and returns what takes values to pixels. */
function drawAxes(svg, xRange, yRange, xLabel, yLabel) {
  const { width, height } = svg.getBoundingClientRect();
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const xTicks = ticks(xRange, width / 90), yTicks = ticks(yRange, height / 65);
  const left = 30 + 7.5 * Math.max(...yTicks.map((tick) => formatted(tick).length));
  const right = width - 16, top = 10, bottom = height - 44;
  const along = (marks, from, to) => (value) =>
    from + ((to - from) * (value - marks[0])) / (marks.at(-1) - marks[0]);
  const x = along(xTicks, left, right), y = along(yTicks, bottom, top);
  const line = (tick, ends) => shape(svg, "line", { class: tick === 0 ? "axis" : "grid", ...ends });
  for (const tick of xTicks) {
    line(tick, { x1: x(tick), x2: x(tick), y1: top, y2: bottom });
    shape(svg, "text", { x: x(tick), y: bottom + 18, "text-anchor": "middle" }, formatted(tick));
  }
  for (const tick of yTicks) {
    line(tick, { x1: left, x2: right, y1: y(tick), y2: y(tick) });
    shape(svg, "text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, formatted(tick));
  }
  const label = { class: "axis-label", "text-anchor": "middle" };
  shape(svg, "text", { ...label, x: (left + right) / 2, y: height - 5 }, xLabel);
  shape(svg, "text", { ...label, transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)` }, yLabel);
  const points = (xs, ys) => xs.map((value, i) => `${x(value).toFixed(1)},${y(ys[i]).toFixed(1)}`);
  const band = (xs, lower, upper) => [...points(xs, lower), ...points(xs, upper).reverse()].join(" ");
  return { x, y, top, bottom, points, band };
}

/** Calls back with the stored frame nearest to the pointer, as it is pressed or dragged. */
function followPointer(svg, distance, choose) {
  const follow = (event) => {
    if (!event.buttons) return;
    const { left, top } = svg.getBoundingClientRect();
    const distances = data.frames.map(({ step }) => distance(step, event.clientX - left, event.clientY - top));
    choose(distances.indexOf(Math.min(...distances)));
  };
  svg.addEventListener("pointerdown", follow);
  svg.addEventListener("pointermove", follow);
}

class LoadCurve {
  constructor(svg, key, chooseFrame) {
    Object.assign(this, { svg, key });
    const distance = (step, x, y) =>
      Math.hypot(this.axes.x(this.x.values[step]) - x, this.axes.y(this.y.values[step]) - y);
    followPointer(svg, distance, chooseFrame);
  }

  draw(x, y) {
    const { svg } = this;
    const compared = data.measured?.x_column === x.name && data.measured.y_column === y.name;
    const side = (name, { measure }) => converted(compared ? data.measured[name] : [], measure);
    const measured = { x: side("x", x), lower: side("lower", y), upper: side("upper", y) };
    const yRange = extent(y.values, measured.lower, measured.upper);
    const axes = drawAxes(svg, extent(x.values, measured.x), yRange, axisLabel(x), axisLabel(y));
    Object.assign(this, { x, y, axes, points: axes.points(x.values, y.values) });
    this.key.replaceChildren(keyEntry(COMPUTED, "Computed"));
    if (compared && measured.lower.some((value, i) => value !== measured.upper[i])) {
      const points = axes.band(measured.x, measured.lower, measured.upper);
      shape(svg, "polygon", { id: "measured", points, fill: MEASURED, "fill-opacity": 0.22 });
      this.key.append(keyEntry(`${MEASURED}44`, "Measured envelope"));
    } else if (compared) {
      const points = axes.points(measured.x, measured.upper).join(" ");
      const dashed = { fill: "none", stroke: MEASURED, "stroke-width": 1.6, "stroke-dasharray": "5 3" };
      shape(svg, "polyline", { id: "measured", points, ...dashed });
      this.key.append(keyEntry(MEASURED, "Measured"));
    }
    const line = { fill: "none", stroke: COMPUTED, "stroke-width": 2.2, "stroke-linejoin": "round" };
    shape(svg, "polyline", { ...line, points: this.points.join(" "), "stroke-opacity": 0.28 });
    this.past = shape(svg, "polyline", line);
    const isJump = column("jump").values, jumps = this.points.filter((_, step) => isJump[step]);
    for (const [cx, cy] of jumps.map((point) => point.split(","))) {
      shape(svg, "circle", { cx, cy, r: 3, fill: "#d55e00" });
    }
    if (jumps.length) this.key.append(keyEntry("#d55e00", "Reached by a jump"));
    for (const { name, step } of data.marks) {
      const [cx, cy] = this.points[step].split(",").map(Number), side = cx > svg.clientWidth - 110 ? -1 : 1;
      shape(svg, "circle", { class: "event", cx, cy, r: 4, fill: "#fff", stroke: "#1d2430", "stroke-width": 1.5 });
      shape(svg, "text", { x: cx + 8 * side, y: cy + 15, "text-anchor": side > 0 ? "start" : "end" }, name);
    }
    this.marker = shape(svg, "circle", { id: "marker", r: 5.5, fill: COMPUTED, stroke: "#fff", "stroke-width": 2 });
  }

  mark(step) {
    this.past.setAttribute("points", this.points.slice(0, step + 1).join(" "));
    this.marker.setAttribute("cx", this.axes.x(this.x.values[step]));
    this.marker.setAttribute("cy", this.axes.y(this.y.values[step]));
  }
}

class EnergyChart {
  constructor(svg, chooseFrame) {
    this.svg = svg;
    followPointer(svg, (step, x) => Math.abs(this.axes.x(step) - x), chooseFrame);
  }

  draw() {
    const { svg } = this, steps = column("step").values, work = column("external_work");
    const levels = [steps.map(() => 0)];
    for (const { name } of data.energies) {
      const { values } = column(name);
      levels.push(levels.at(-1).map((below, step) => below + values[step]));
    }
    const axes = drawAxes(svg, extent(steps), extent(work.values, ...levels), "Step", `Energy (${work.unit})`);
    data.energies.forEach(({ colour }, i) =>
      shape(svg, "polygon", { points: axes.band(steps, levels[i], levels[i + 1]), fill: colour }));
    const points = axes.points(steps, work.values).join(" ");
    shape(svg, "polyline", { points, fill: "none", stroke: "#1d2430", "stroke-width": 1.6 });
    this.cursor = shape(svg, "line", { y1: axes.top, y2: axes.bottom, stroke: "#1d2430", "stroke-dasharray": "3 3" });
    this.axes = axes;
  }

  mark(step) {
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, this.axes.x(step));
  }
}
