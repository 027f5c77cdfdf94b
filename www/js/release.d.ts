/** What xtask/portable.js tells the service worker of the release that it belongs to. */
declare const RELEASE: {
  name: string;
  /** The assets that the page itself names. */
  entries: string[];
  /** Every asset, with its hash. */
  assets: [file: string, integrity: string][];
};
