// The link, and the button that copies it.

export default function ({ data: link, parentElement }) {
  const [box, button, refusal] = parentElement.querySelectorAll("input, button, p");
  box.value = link;
  box.onfocus = () => box.select();
  button.onclick = async () => {
    const copied = await copy(box);
    refusal.hidden = copied;
    if (!copied) return;
    button.focus();
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  };
}

async function copy(box) {
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    // A page that came over plain http from another machine has no navigator.clipboard.
    box.focus();
    box.setSelectionRange(0, box.value.length);
    return document.execCommand("copy");
  }
}
