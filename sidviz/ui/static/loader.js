// Streamlit sends this script inline. It hands each update to a module served as a file.
export default function (component) {
  const { folders, module } = component.data;
  const address = new URL(folders.own + module, location.href).href;
  import(address)
    .then(
      ({ render }) => render(component),
      () => Promise.reject(new Error(`${module}, or a file that it needs, could not be loaded from ${address}`)),
    )
    .catch((error) => {
      const notice = component.parentElement.querySelector(".sv-failed") ?? document.createElement("p");
      notice.className = "sv-say sv-error sv-failed";
      notice.role = "alert";
      notice.textContent = `This part of the page cannot be shown: ${error.message}. Reload to try again.`;
      component.parentElement.append(notice);
    });
}
