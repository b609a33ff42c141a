// Is busy from a click until Python's answer, as the board is, so that one stopwatch times both.
export default function ({ data, parentElement, setStateValue }) {
  const button = parentElement.querySelector("button") ?? parentElement.appendChild(document.createElement("button"));
  Object.assign(button, { className: "sv-board", textContent: data.clicks, ariaBusy: "false" });
  button.onpointerup = () => {
    button.ariaBusy = "true";
    setStateValue("clicks", data.clicks + 1);
  };
}
