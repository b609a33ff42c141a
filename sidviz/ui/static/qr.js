// The link's QR code, in the dialog and over the whole window. The SVG holds squares only, and no text.

export default function ({ data: { svg, squares }, parentElement }) {
  for (const code of parentElement.querySelectorAll(".code")) {
    code.innerHTML = svg;
    code.style.setProperty("--squares", `${squares}px`);
  }
  const [small, large] = parentElement.querySelectorAll("button");
  large.ontoggle = ({ newState }) => (newState === "open" ? large : small).focus();
  // Escape would otherwise close the dialog behind it too.
  large.onkeydown = (event) => event.key === "Escape" && large.matches(":popover-open") && event.stopPropagation();
}
