// The module that wasm-bindgen makes of `src/lib.rs`. It is declared here so that `tsc` needs no build.
declare module "unitcalc-wasm" {
  export function initSync(options: { module: ArrayBuffer }): unknown;

  export class WebRepl {
    constructor(zone: string, offset: string);
    enter(line: string): string;
    load(script: string): string;
    list(words: string): string;
    save(): string;
    preview(line: string): string;
    complete(before: string): string;
  }
}
