// From Python's compact drawing to the nodes and edges that a canvas draws. figures/scene.py does the same for SVG.

/** Ids carry a prefix, so that no name is taken for a number or for a property of a JavaScript object. */
const idOf = (name) => `n:${name}`;

const pairOf = (edge) => `${edge.from}\n${edge.to}`;
const keyOf = (edge) => `${pairOf(edge)}\n${edge.mark}`;

const TWIN_BEND = 0.2;

export function decode(drawing, styles) {
  const nodes = drawing.nodes.map(([name, label, x, y, reach, hidden]) => {
    return { id: idOf(name), name, label, x, y, reach, hidden };
  });
  const graphs = {};
  for (const [side, edges] of Object.entries(drawing.edges)) {
    graphs[side] = {
      nodes: side === "truth" ? nodes : nodes.filter((node) => !node.hidden),
      edges: edges.map(([a, b, mark, style, bend, halo]) => ({
        ...styles.edges[style],
        from: nodes[a].id,
        to: nodes[b].id,
        mark,
        style,
        bend,
        halo,
      })),
    };
  }
  return graphs;
}

/** The graph with the subject standing out and, if `marks.lit` names any nodes, all the rest receding. */
export function marked(graph, marks, styles, sparesMistakes) {
  const roles = new Map(marks?.roles);
  const [adjusted, lit] = [new Set(marks?.adjusted), new Set(marks?.lit.map(idOf))];
  const halos = new Map();
  for (const [a, b, ...band] of marks?.halos ?? []) {
    halos.set(`${idOf(a)}\n${idOf(b)}`, band).set(`${idOf(b)}\n${idOf(a)}`, band);
  }
  const bidirected = new Set(graph.edges.filter((edge) => edge.mark === "<->").map(pairOf));
  const ends = new Set((marks?.halos ?? []).flatMap(([a, b]) => [idOf(a), idOf(b)]));
  const nodes = graph.nodes.map((node) => ({
    ...node,
    role: roles.get(node.name),
    shape: adjusted.has(node.name) ? "box" : "ellipse",
    faded: lit.size > 0 && !lit.has(node.id),
  }));
  const edges = graph.edges.map((edge) => {
    const [band, isBidirected] = (ends.has(edge.from) && halos.get(pairOf(edge))) || [];
    const isMeant = band && (!bidirected.has(pairOf(edge)) || isBidirected === (edge.mark === "<->"));
    const halo = isMeant ? band : edge.halo;
    const isSpared = halo || (sparesMistakes && edge.isMistake);
    return { ...edge, halo, glow: styles.halos[halo], faded: lit.size > 0 && !isSpared };
  });
  return { nodes, edges };
}

/** The estimate, and beside its edges those of the truth that it lacks or has otherwise. */
export function overlaid({ truth, estimate }, styles) {
  const banded = new Map(truth.edges.filter((edge) => edge.halo).map((edge) => [keyOf(edge), edge]));
  const [marks, joined] = [keyOf, pairOf].map((key) => new Set(estimate.edges.map(key)));
  const onlyTrue = truth.edges
    .filter((edge) => !marks.has(keyOf(edge)))
    .map((edge) => ({
      ...edge,
      ...styles.edges.missing,
      style: "missing",
      bend: edge.bend + (joined.has(pairOf(edge)) ? Math.sign(edge.bend || 1) * TWIN_BEND : 0),
    }));
  const lit = new Set(estimate.nodes.filter((node) => !node.faded).map((node) => node.id));
  return {
    nodes: truth.nodes.map((node) => ({ ...node, faded: node.faded && !lit.has(node.id) })),
    edges: [...estimate.edges.map((edge) => banded.get(keyOf(edge)) ?? edge), ...onlyTrue],
  };
}
