// The ticket with which this tab gets its study back after a reload. It is never part of an address, so a
// link that is passed on shows nobody the study. studies/keeping.py is the other half.

import * as shelf from "./shelf.js";

export function render({ data, setStateValue }) {
  if (data.ticket) shelf.write("study", data.ticket);
  else if (data.isAsked) setStateValue("held", { ticket: shelf.read("study"), session: data.session });
}
