// The bars on the specimen.

const STEEL = [[22, 101, 72], [128, 170, 150], [160, 168, 178], [70, 140, 205], [8, 40, 110]];

/** Draws the bars by their stress, and returns the key. The range takes in all of `frames`. */
function drawBars(specimen, frame, frames) {
  const SHADES = 31, [low, high] = extent(...frames.map((it) => it.barStress)), reach = Math.max(high, -low) || 1;
  const shades = Array.from({ length: SHADES }, () => new Trace());
  const places = Array.from(frame.barCell, (cell, i) => specimen.mapping(cell)(frame.barX[i], frame.barY[i]));
  const shadeOf = (stress) => shades[clamp(Math.round(((SHADES - 1) * (1 + stress / reach)) / 2), 0, SHADES - 1)];
  // Steel that goes round the axis is cut by the section, and shows as small diamonds.
  places.forEach(([x, y], i) => {
    const { name, round } = data.bars[frame.bar[i]];
    const isAlone = frame.bar[i - 1] !== frame.bar[i] && frame.bar[i + 1] !== frame.bar[i];
    if (!round || !(isAlone || i % 4 === 0)) return;
    shadeOf(frame.barStress[i]).line([[x - 2.5, y], [x, y - 2.5], [x + 2.5, y], [x, y + 2.5]], true);
    const words = () => `Bar ${name}: ${quantity(frame.barStress[i], "stress", 3)}`;
    specimen.readable.bars.push({ from: [x, y - 2.5], to: [x, y + 2.5], words });
  });
  for (let i = 1; i < places.length; i++) {
    if (frame.bar[i] !== frame.bar[i - 1] || data.bars[frame.bar[i]].round) continue;
    const stress = (frame.barStress[i - 1] + frame.barStress[i]) / 2;
    shadeOf(stress).line([places[i - 1], places[i]]);
    const words = (along) => {
      const here = frame.barStress[i - 1] + along * (frame.barStress[i] - frame.barStress[i - 1]);
      return `Bar ${data.bars[frame.bar[i]].name}: ${quantity(here, "stress", 3)}`;
    };
    specimen.readable.bars.push({ from: places[i - 1], to: places[i], words });
  }
  shades.forEach((path, shade) => specimen.stroke(path, `rgb(${blend(STEEL, shade / (SHADES - 1))})`, 1.6));
  const colourAt = (fraction) => blend(STEEL, 0.5 + (low + fraction * (high - low)) / (2 * reach));
  return colourBar("Steel stress", "stress", [low, high], colourAt);
}
