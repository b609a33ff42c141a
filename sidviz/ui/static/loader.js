// The only script that Streamlit sends inline. It hands each update to a module served as a file.
export default function (component) {
  const { folders, module } = component.data;
  import(new URL(folders.own + module, location.href).href).then(({ render }) => render(component));
}
