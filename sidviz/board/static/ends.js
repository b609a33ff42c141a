// The marks at the two ends of an edge, and the symbols that Python writes for them.

const LEFT = { tail: "-", head: "<", circle: "o" };
const RIGHT = { tail: "-", head: ">", circle: "o" };
const SHORT = { "-->": "->", "<--": "<-", "---": "--" };

export function endsOf(mark) {
  const named = (symbols, symbol) => Object.keys(symbols).find((end) => symbols[end] === symbol);
  return { from: named(LEFT, mark[0]), to: named(RIGHT, mark.at(-1)) };
}

export function markOf({ from, to }) {
  const symbol = `${LEFT[from]}-${RIGHT[to]}`;
  return SHORT[symbol] ?? symbol;
}

/** The same edge, read from its other node. */
export function flipped(mark) {
  const { from, to } = endsOf(mark);
  return markOf({ from: to, to: from });
}

/** The marks between two nodes once `mark` is set. Only an arrow and ↔ can stand side by side. */
export function together(mark, keep) {
  const isBow = ["->,<->", "<-,<->"].includes(String([mark, keep].sort()));
  return (isBow ? [mark, keep] : [mark || keep]).filter(Boolean);
}
