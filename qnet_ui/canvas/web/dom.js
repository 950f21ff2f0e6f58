// Describes elements, and brings the page in line with the description. Elements are kept wherever their
// key recurs, so that a reply from the server never takes the focus or what is being typed.
const SVG = "http://www.w3.org/2000/svg";

/** `markup` is for the server's SVG, which is escaped there. Children that are strings stay text. */
export function h(tag, props, ...children) {
  const given = children.flat(Infinity).filter((child) => child || child === 0);
  return { tag, props: props ?? {}, children: given };
}

export function render(parent, children) {
  const [old, counts] = [parent.kept ?? new Map(), new Map()];
  parent.kept = new Map();
  for (const child of children) {
    const kind = `${child.tag} ${child.props?.key}`;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    const key = `${kind} ${counts.get(kind)}`;
    const node = old.get(key) ?? create(child, parent);
    old.delete(key);
    parent.kept.set(key, node);
    update(node, child);
  }
  for (const node of old.values()) node.remove();
  let next = parent.firstChild;
  for (const node of parent.kept.values()) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function create({ tag }, parent) {
  if (!tag) return document.createTextNode("");
  const inSvg = tag === "svg" || parent.namespaceURI === SVG;
  return inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
}

function update(node, child) {
  if (!child.tag) {
    if (node.data !== String(child)) node.data = child;
    return;
  }
  const { key, markup, after, ...props } = child.props;
  const before = node.props ?? {};
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (value === before[name]) continue;
    if (name.startsWith("on")) node[name] = value;
    else if (value === undefined || value === false) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
  node.props = props;
  if (markup === undefined) render(node, child.children);
  else if (markup !== node.markup) node.innerHTML = node.markup = markup;
  after?.(node);
}
