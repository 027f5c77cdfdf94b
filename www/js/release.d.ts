/** What xtask/site/offline.js tells the service worker of the release that it belongs to. */
declare const RELEASE: {
  name: string;
  /** The addresses of the pages, from the site's root. */
  pages: string[];
  /** The assets that every page names. */
  entries: string[];
  /** Every asset, with its hash. */
  assets: [file: string, integrity: string][];
};
