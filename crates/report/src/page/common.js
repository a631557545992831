// What the other scripts share. They are joined into one module, for the report and for the live page.

const byId = (id) => document.getElementById(id);
const INK = "#1d2430", QUIET = "#5b6573", COMPUTED = "#0b6aa8", MEASURED = "#5f6670";

/** The scene that is shown: a body with its supports and loads. The report adds the run to it. */
let data;

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** An element whose children are nodes or literal text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shape(parent, tag, attributes, text = "") {
  const made = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

/** How far a point is from the straight line between two others, and the fraction of it that is nearest. */
function offLine([x, y], [ax, ay], [bx, by]) {
  const dx = bx - ax, dy = by - ay, along = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return { distance: Math.hypot(x - ax - along * dx, y - ay - along * dy), along };
}

/** The item with the least measure, if that is below a bound. */
function nearest(items, measure, bound = Infinity) {
  let found;
  for (const item of items) {
    const own = measure(item);
    if (own < bound) [found, bound] = [item, own];
  }
  return found;
}

function keyEntry(colour, label) {
  const swatch = element("i", { className: "swatch", style: `background:${colour}` });
  return element("span", { entry: { colour, label } }, swatch, label);
}

function formatted(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return (plain ? String(rounded) : rounded.toExponential()).replaceAll("-", "−");
}

/** One, two or five times a power of ten, whichever is nearest. */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  const lead = rough / power;
  return power * (lead < 1.5 ? 1 : lead < 3.3 ? 2 : lead < 7.5 ? 5 : 10);
}

/** The least and the greatest of zero and the values in some lists. */
function extent(...lists) {
  let low = 0, high = 0;
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** Reads the arrays that packing.rs wrote, and gives them these names. */
async function unpack(text, names) {
  const binary = atob(text);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) packed[i] = binary.charCodeAt(i);
  const inflated = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(inflated).arrayBuffer();
  const bytes = new Uint8Array(buffer), view = new DataView(buffer);
  const arrays = {};
  let at = 0;
  for (const name of names) {
    const count = view.getUint32(at, true), scale = view.getFloat64(at + 4, true);
    const values = scale ? new Float64Array(count) : new Int32Array(count);
    at += 12;
    for (let i = 0, whole = 0; i < count; i++) {
      let folded = 0, shift = 0, byte;
      do {
        byte = bytes[at++];
        folded |= (byte & 127) << shift;
        shift += 7;
      } while (byte & 128);
      whole = (whole + ((folded >>> 1) ^ -(folded & 1))) | 0;
      values[i] = scale ? whole * scale : whole;
    }
    arrays[name] = values;
  }
  return arrays;
}

const unpackMesh = (scene) =>
  unpack(scene.mesh, [
    "x", "y", "a", "b", "c", "d", "material",
    "outlineFrom", "outlineTo", "addedFrom", "addedTo",
  ]);

const FRAME_ARRAYS = [
  "ux", "uy", "xx", "yy", "xy", "pathCrack", "pathX", "pathY", "pathWidth",
  "cell", "x", "y", "angle", "length", "opening", "slip", "initial",
  "bar", "barCell", "barX", "barY", "barDistance", "barStress", "barSlip", "barBond", "crushing", "pressure",
  "temperature", "tension", "present", "hoop", "radial",
];

const unpackFrame = async ({ step, added, arrays }) => ({ step, added, ...(await unpack(arrays, FRAME_ARRAYS)) });

/** The frame of a body on which nothing has happened. */
function frameAtRest(mesh) {
  const still = new Float64Array(mesh.x.length);
  return { ...Object.fromEntries(FRAME_ARRAYS.map((name) => [name, []])), step: 0, added: 0, ux: still, uy: still };
}
