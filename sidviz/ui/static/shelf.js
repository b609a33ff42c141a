// What one tab keeps across reloads. Where the browser refuses, values last only as long as the page.

const PREFIX = "sidviz:";
const memory = new Map();

export function read(key) {
  try {
    return memory.get(key) ?? JSON.parse(sessionStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

/** Whether the value will survive a reload. To make room, other keys that start with `expendable` go. */
export function write(key, value, expendable) {
  memory.set(key, value);
  try {
    const text = JSON.stringify(value);
    sessionStorage.removeItem(PREFIX + key); // An outdated value must not pass for the new one.
    const others = expendable ? Object.keys(sessionStorage).filter((k) => k.startsWith(PREFIX + expendable)) : [];
    while (!stored(PREFIX + key, text)) {
      if (!others.length) return false;
      sessionStorage.removeItem(others.pop());
    }
    return true;
  } catch {
    return false;
  }
}

/** The values of all keys that start so. */
export function readAll(start) {
  const keys = new Set(memory.keys());
  try {
    for (const key of Object.keys(sessionStorage)) keys.add(key.slice(PREFIX.length));
  } catch {
    // Those in memory are all there is.
  }
  return [...keys].filter((key) => key.startsWith(start)).map(read).filter(Boolean);
}

function stored(key, text) {
  try {
    sessionStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}
