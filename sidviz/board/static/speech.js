// What a screen reader hears. The explanation is a live region of its own.

import { isolated } from "./dom.js";
import { endsOf } from "./ends.js";

/** The subject, its verdict and the score. While a question hides them, only the question. */
export function spokenResult({ ask, subject, scores: [score], change }) {
  if (ask) return [subject.title, subject.lead].filter(Boolean).join(" ");
  const [i, j] = subject.kind === "pair" && subject.pair ? subject.pair.map(isolated) : [];
  const about = i ? `Effect of ${i} on ${j}` : subject.title;
  const verdict = [about, subject.verdict].filter(Boolean).join(": ");
  const total = [`${score.title} ${score.value}`, change?.text].filter(Boolean).join(", ");
  return `${[verdict, total].filter(Boolean).join(". ")}.`;
}

export function spokenNode(node, edgeCount) {
  const edges = `${edgeCount} ${edgeCount === 1 ? "edge" : "edges"}`;
  const states = [node.role, node.shape === "box" && "adjusted for", node.hidden && "hidden", edges];
  return [`Node ${isolated(node.name)}`, ...states].filter(Boolean).join(", ");
}

export function spokenEdge(edge) {
  const [a, b] = [edge.from, edge.to].map((id) => isolated(id.slice(2)));
  if (edge.mark === "->") return `Arrow from ${a} to ${b}`;
  if (edge.mark === "<-") return `Arrow from ${b} to ${a}`;
  if (edge.mark === "--") return `Undirected edge between ${a} and ${b}`;
  const ends = endsOf(edge.mark);
  return `Edge with a ${ends.from} at ${a} and a ${ends.to} at ${b}`;
}
