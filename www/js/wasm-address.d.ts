/** To the bundler, importing the Wasm module or the lessons gives its address. */
declare const address: string;
export default address;
