// What the cells can be coloured by.

/** Compression is green and tension blue, which leaves the warm colours to the cracks. */
const SIGNED = [[22, 101, 72], [128, 196, 160], [247, 248, 249], [122, 178, 222], [16, 74, 148]];

/** From the lowest temperature to the highest. */
const WARMTH = [[214, 232, 245], [250, 240, 200], [240, 170, 110], [196, 84, 70]];

const principal = (sign) => (mesh, { xx, yy, xy }, cell) =>
  (xx[cell] + yy[cell]) / 2 + sign * Math.hypot((xx[cell] - yy[cell]) / 2, xy[cell]);

function cornerMean({ a, b, c, d }, values, cell) {
  const three = values[a[cell]] + values[b[cell]] + values[c[cell]];
  return c[cell] === d[cell] ? three / 3 : (three + values[d[cell]]) / 4;
}

const stress = (label, at) => ({ label, at, measure: "stress", clipped: true });
const motion = (label, at) => ({ label, at, measure: "motion" });

const FIELDS = [
  { label: "Materials" },
  stress("Largest principal stress", principal(1)),
  stress("Smallest principal stress", principal(-1)),
  stress("Stress xx", (mesh, frame, cell) => frame.xx[cell]),
  stress("Stress yy", (mesh, frame, cell) => frame.yy[cell]),
  stress("Stress xy", (mesh, frame, cell) => frame.xy[cell]),
  motion("Displacement", (mesh, { ux, uy }, cell) =>
    Math.hypot(cornerMean(mesh, ux, cell), cornerMean(mesh, uy, cell))),
  motion("Displacement x", (mesh, frame, cell) => cornerMean(mesh, frame.ux, cell)),
  motion("Displacement y", (mesh, frame, cell) => cornerMean(mesh, frame.uy, cell)),
  { label: "Shortening", measure: "× that at the peak", at: (mesh, frame, cell) => frame.crushing[cell], needs: "crushing" },
  { label: "Pressure in cracks", measure: "stress", at: (mesh, frame, cell) => frame.pressure[cell], needs: "pressure" },
  { label: "Temperature", measure: "°C", at: (mesh, frame, cell) => frame.temperature[cell], needs: "temperature", colours: WARMTH },
  { label: "Tension", measure: "× the strength", at: (mesh, frame, cell) => frame.tension[cell], needs: "tension" },
  { ...stress("Hoop stress", (mesh, frame, cell) => frame.hoop[cell]), needs: "hoop" },
  { ...motion("Width of radial cracks", (mesh, frame, cell) => frame.radial[cell]), needs: "radial" },
];

/** A field in a frame: the value in each cell, and the range worth colouring. */
function evaluate(field, mesh, frame) {
  frame.fields ??= new Map();
  if (!frame.fields.has(field)) {
    const values = new Float32Array(mesh.a.length).map((_, cell) => field.at(mesh, frame, cell));
    // Stress has no bound under a point load, and those few cells would wash out all others.
    const spared = field.clipped ? Math.floor(0.003 * values.length) : 0;
    const sorted = values.filter((_, cell) => frame.present[cell] !== 0).sort();
    frame.fields.set(field, { values, range: [sorted[spared], sorted.at(-1 - spared)] });
  }
  return frame.fields.get(field);
}

/** The red, green and blue at a fraction of the way through some colours. */
function blend(stops, fraction) {
  const position = clamp(fraction || 0, 0, 1) * (stops.length - 1);
  const below = Math.min(Math.floor(position), stops.length - 2);
  return stops[below].map((from, i) => Math.round(from + (stops[below + 1][i] - from) * (position - below)));
}

/** A colour bar, whose colours are given for each fraction of its length. */
function colourBar(label, measure, [low, high], colourAt) {
  const stops = Array.from({ length: 21 }, (_, i) => `rgb(${colourAt(i / 20)})`);
  const bar = element("i", { style: `background:linear-gradient(to right,${stops})` });
  const name = element("b", {}, label);
  const ends = [figure(low, measure, 3), quantity(high, measure, 3)];
  return element("span", { className: "scale", entry: { label, ends, stops } }, name, ends[0], bar, ends[1]);
}

/** A colour as one pixel of an image. */
const pixel = (colour) => new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0];

/** The pixel of each cell, and the key to them. The range takes in all of `frames`. */
function paintField(field, mesh, frame, frames) {
  if (!field.at) {
    const channels = (hex) => hex.match(/\w\w/g).map((pair) => parseInt(pair, 16));
    const palette = data.materials.map(({ colour }) => pixel(channels(colour)));
    const key = data.materials.slice(0, 8).map(({ colour, name }) => keyEntry(colour, name));
    const crushed = pixel(channels(data.crushedColour));
    if (frame.crushing.some((it) => it > 1)) key.push(keyEntry(data.crushedColour, "Crushed"));
    const colour = (material, cell) => (frame.crushing[cell] > 1 ? crushed : palette[material]);
    return { pixels: new Uint32Array(mesh.material).map(colour), key };
  }
  const ranges = frames.flatMap((it) => evaluate(field, mesh, it).range);
  // A temperature has no zero to count from.
  const [low, high] = field.colours ? [Math.min(...ranges), Math.max(...ranges)] : extent(ranges);
  const reach = Math.max(high, -low) || 1, colours = field.colours ?? SIGNED;
  const place = (value) => (field.colours ? (value - low) / (high - low) || 0 : 0.5 + value / (2 * reach));
  const palette = Array.from({ length: 255 }, (_, i) => pixel(blend(colours, i / 254)));
  const { values } = evaluate(field, mesh, frame);
  const shade = (cell) => Math.round(254 * place(clamp(values[cell], low, high)));
  const colourAt = (fraction) => blend(colours, place(low + fraction * (high - low)));
  return {
    pixels: new Uint32Array(values.length).map((_, cell) => palette[shade(cell)]),
    key: [colourBar(field.label, field.measure, [low, high], colourAt)],
  };
}
