// From Python's compact drawing to the nodes and edges that a canvas draws. figures/scene.py does the same for SVG.

/** Ids carry a prefix, so that no name is taken for a number or for a property of a JavaScript object. */
const idOf = (name) => `n:${name}`;

const TWIN_BEND = 0.2;

export function decode(drawing, styles) {
  const nodes = drawing.nodes.map(([name, label, x, y, reach]) => ({ id: idOf(name), name, label, x, y, reach }));
  const graphs = {};
  for (const [side, edges] of Object.entries(drawing.edges)) {
    graphs[side] = {
      nodes,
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
export function marked(graph, marks, styles) {
  const roles = new Map(marks?.roles);
  const [adjusted, lit] = [new Set(marks?.adjusted), new Set(marks?.lit.map(idOf))];
  const halos = new Map();
  for (const [a, b, halo] of marks?.halos ?? []) {
    halos.set(`${idOf(a)}\n${idOf(b)}`, halo).set(`${idOf(b)}\n${idOf(a)}`, halo);
  }
  const ends = new Set((marks?.halos ?? []).flatMap(([a, b]) => [idOf(a), idOf(b)]));
  const nodes = graph.nodes.map((node) => ({
    ...node,
    role: roles.get(node.name),
    shape: adjusted.has(node.name) ? "box" : "ellipse",
    faded: lit.size > 0 && !lit.has(node.id),
  }));
  const edges = graph.edges.map((edge) => {
    const halo = (ends.has(edge.from) && halos.get(`${edge.from}\n${edge.to}`)) || edge.halo;
    const isSpared = halo || (marks?.spares_mistakes && edge.isMistake);
    return { ...edge, halo, glow: styles.halos[halo], faded: lit.size > 0 && !isSpared };
  });
  return { nodes, edges };
}

/** The estimate, and beside its edges those of the truth that it lacks or has otherwise. */
export function overlaid({ truth, estimate }, styles) {
  const alike = new Map(truth.edges.filter((edge) => edge.style === "same").map((edge) => [edge.from + edge.to, edge]));
  const shared = estimate.edges.map((edge) => {
    const twin = edge.style === "same" && alike.get(edge.from + edge.to);
    return twin?.halo ? twin : edge;
  });
  const onlyTrue = truth.edges
    .filter((edge) => edge.style !== "same")
    .map((edge) => ({
      ...edge,
      ...styles.edges.missing,
      style: "missing",
      isTwin: true,
      bend: edge.style === "missing" ? edge.bend : edge.bend + (edge.bend < 0 ? -TWIN_BEND : TWIN_BEND),
    }));
  const nodes = truth.nodes.map((node, k) => ({ ...node, faded: node.faded && estimate.nodes[k].faded }));
  return { nodes, edges: [...shared, ...onlyTrue] };
}
