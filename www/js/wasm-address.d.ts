/** To the bundler, importing a Wasm module or the lessons gives its address. */
declare const address: string;
export default address;
