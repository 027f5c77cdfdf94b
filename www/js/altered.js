// Lets the views share the page with whatever else alters it.
//
// Yew takes it that each node is still where it was put. A translator puts a <font> in the place of
// each text, and extensions split, wrap and join texts. So Yew's three ways of changing the page go
// through here. If they meet a node that has been tampered with, its parent first gets back the
// children that Yew gave it. A translator then sees new text, and translates that.

/** The elements that hold code and labels, which are not to be translated. */
export const UNTRANSLATED = ['code', 'kbd', 'pre', 'svg', 'textarea'];

/**
 * Each element's children, as Yew has them.
 * @type {WeakMap<Node, Node[]>}
 */
const childrenOf = new WeakMap();

/**
 * Where Yew put each node, and the text that it gave it.
 * @type {WeakMap<Node, {parent: Node, text: string | null}>}
 */
const places = new WeakMap();

/**
 * @param {Node} parent
 * @param {Node} node
 * @param {Node | null | undefined} next
 */
export function insertBefore(parent, node, next) {
  if (places.has(node)) removeChild(node);
  mend(next ?? parent);
  const children = childrenOf.get(parent) ?? [];
  childrenOf.set(parent, children);
  const index = next ? children.indexOf(next) : -1;
  children.splice(index < 0 ? children.length : index, 0, node);
  places.set(node, { parent, text: node.nodeValue });
  if (node instanceof Element && UNTRANSLATED.includes(node.localName)) {
    node.setAttribute('translate', 'no');
  }
  return parent.insertBefore(node, index < 0 ? null : (next ?? null));
}

/** @param {Node} node */
export function removeChild(node) {
  mend(node);
  const place = places.get(node);
  const siblings = place && childrenOf.get(place.parent);
  siblings?.splice(siblings.indexOf(node), 1);
  places.delete(node);
  node.parentNode?.removeChild(node);
  return node;
}

/**
 * @param {Node} node
 * @param {() => void} change Sets its text.
 */
export function changeText(node, change) {
  mend(node);
  change();
  const place = places.get(node);
  if (place) place.text = node.nodeValue;
}

/**
 * Whether the control that this is part of is a mere copy of Yew's, and so does nothing.
 * @param {Element} element
 */
export function isCopy(element) {
  const control = element.closest('.editor') ?? element.closest('button, select, input');
  return control !== null && !places.has(control);
}

/**
 * Puts a node back as Yew left it, and so too those of its ancestors that have left the page.
 * @param {Node} node
 */
function mend(node) {
  const place = places.get(node);
  if (!place) return;
  if (node.parentNode !== place.parent || node.nodeValue !== place.text) restore(place.parent);
  if (!node.isConnected) mend(place.parent);
}

/** @param {Node} parent */
function restore(parent) {
  for (const child of [...parent.childNodes]) {
    const isEditor = child instanceof Element && child.matches('.cm-editor');
    if (places.get(child)?.parent !== parent && !isEditor) child.remove();
  }
  // A node that is moved loses the focus, so those that are in their place are left there.
  /** @type {Node | null} */
  let present = parent.firstChild;
  for (const child of childrenOf.get(parent) ?? []) {
    while (present && !places.has(present)) present = present.nextSibling;
    if (child === present) present = child.nextSibling;
    else parent.insertBefore(child, present);
    child.nodeValue = places.get(child)?.text ?? null;
  }
}
