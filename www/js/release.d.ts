/** What xtask/site/offline.js tells the service worker of the release that it belongs to. */
declare const RELEASE: {
  name: string;
  /** The addresses of the pages, from the site's root. */
  pages: string[];
  /** The assets that every page names. */
  entries: string[];
  /** The assets that are kept at once, and those that are kept once used, with their hashes. */
  assets: [file: string, integrity: string][];
  onUse: [file: string, integrity: string][];
};
