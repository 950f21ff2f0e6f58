// Streamlit takes one script, so component.py puts the other files before this one, as MODULES.
// Each gets an address in the browser's memory, and is imported as the module that it is.
const addresses = new Map();

function addressOf(name) {
  if (!addresses.has(name)) {
    const source = MODULES[name].replace(/from "\.\/([\w.]+)"/g, (_, other) => `from "${addressOf(other)}"`);
    const blob = new Blob([`${source}\n//# sourceURL=canvas/${name}`], { type: "text/javascript" });
    addresses.set(name, URL.createObjectURL(blob));
  }
  return addresses.get(name);
}

export default (await import(addressOf("main.js"))).default;
