/** What xtask/site/bindings.js makes of the page's bindings. Each call serves one instance. */
declare module 'page-bindings' {
  export default function bind(): {
    imports: WebAssembly.Imports;
    connect(instance: { exports: Record<string, unknown> }): void;
    mount: typeof import('#bindings/page.js').mount;
  };
}

declare module 'engine-bindings' {
  export default function bind(): Pick<typeof import('#bindings/engine.js'), 'initSync' | 'answer'>;
}

declare module 'c_engine-bindings' {
  export { default } from 'engine-bindings';
}
