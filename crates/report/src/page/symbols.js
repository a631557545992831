// The symbols of supports and loads, as the sketch has them. Each moves with the node that is nearest to it.

function nearestNode({ x, y }, [atX, atY]) {
  let nearest = 0, least = Infinity;
  for (let node = 0; node < x.length; node++) {
    const square = (x[node] - atX) ** 2 + (y[node] - atY) ** 2;
    if (square < least) [nearest, least] = [node, square];
  }
  return nearest;
}

/** Draws the symbols, and returns their key. */
function drawSymbols(specimen) {
  const { context, mesh, xs, ys, ratio } = specimen, scale = specimen.scale * ratio;
  // They shrink with the specimen as long as they can be told apart.
  const size = ratio * clamp(specimen.scale / data.symbols.scale, 0.55, 1);
  for (const symbol of data.symbols.all) {
    const at = symbol.at.map((value, axis) => value - data.origin[axis]);
    const node = (symbol.node ??= nearestNode(mesh, at)), path = (symbol.drawn ??= new Path2D(symbol.path));
    context.save();
    context.translate(xs[node] + scale * (at[0] - mesh.x[node]), ys[node] - scale * (at[1] - mesh.y[node]));
    context.scale(size, size);
    context.translate(-symbol.pixel[0], -symbol.pixel[1]);
    Object.assign(context, { strokeStyle: symbol.colour, fillStyle: symbol.colour, lineWidth: 1.2, lineJoin: "round" });
    if (symbol.filled) context.fill(path);
    context.stroke(path);
    context.restore();
  }
  return data.symbols.key.map(([label, colour]) => keyEntry(colour, label));
}
