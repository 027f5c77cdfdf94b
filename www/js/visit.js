// What the address and the storage say of this visit. boot.js and main.js both ask.

const query = () => new URLSearchParams(location.search);

/** The single file carries everything in itself. */
export const isSingleFile = () => document.documentElement.hasAttribute('data-single-file');

/** The lesson that an address such as `?tutorial#lists` names. It is empty for the contents. */
export function lessonInQuery() {
  return query().has('tutorial') ? location.hash.slice(1) : undefined;
}

/** Whether this address only leads on to a lesson's own page. The single file has no such pages. */
export const isForwarded = () =>
  query().has('tutorial') && !isSingleFile() && !('lesson' in document.documentElement.dataset);

export const isEmbed = () => query().has('embed') && !query().has('tutorial');

export function theme() {
  const chosen = isEmbed() ? query().get('theme') : stored('localStorage')['labelflow.theme'];
  return chosen ?? 'system';
}

/** How keys began while all copies of the site on an origin shared them. They are still read. */
export const OLD_PREFIX = 'labelflow.';

/** How the keys of this copy begin. A file on a disk may be moved, so those are all one copy. */
export function ownPrefix() {
  const { protocol, pathname } = new URL(document.baseURI);
  const path = pathname.replace(/(?<=\/)(index|labelflow)\.html$/, '');
  return `labelflow:${protocol === 'file:' ? '' : path}:`;
}

/**
 * Whether the visitor is about to see another program than the one written in the page: that of a
 * link or a draft, or in a lesson their own version.
 * @param {string | undefined} lesson The page's lesson: empty for the contents, and none at home.
 */
export function expectsOtherProgram(lesson) {
  const [shared, prefixes] = [stored('localStorage'), [ownPrefix(), OLD_PREFIX]];
  if (lesson !== undefined) {
    const [own, old] = prefixes.map((prefix) => shared[`${prefix}lesson.${lesson}`]);
    return /"block":\s*"#1"/.test(own ?? old ?? '');
  }
  if (isEmbed() || query().has('tutorial') || /[#&](v|z|code|example)=/.test(location.hash)) {
    return true;
  }
  const keys = [shared, stored('sessionStorage')].flatMap(Object.keys);
  return keys.some((key) => prefixes.some((prefix) => key.startsWith(`${prefix}draft.`)));
}

/** @typedef {'localStorage' | 'sessionStorage'} StorageName */

/**
 * @param {StorageName} name
 * @returns {Record<string, string | undefined>}
 */
export function stored(name) {
  try {
    return window[name] ?? {};
  } catch {
    // Storage that is blocked holds nothing.
    return {};
  }
}
