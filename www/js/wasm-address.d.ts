/** To the bundler, importing the Wasm module gives its address. */
declare const address: string;
export default address;
