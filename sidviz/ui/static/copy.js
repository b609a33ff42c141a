// The link, and the button that copies it. Only the page knows its own address, so it tells Python.

export default function ({ data, parentElement, setStateValue }) {
  const page = location.origin + location.pathname;
  if (data.page !== page) setStateValue("page", page);
  const [box, button, refusal] = parentElement.querySelectorAll("input, button, p");
  box.value = page + data.query;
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
