// The types of what the page, its worker and `src/lib.rs` say to each other.

export interface Result {
  text: string;
  /** This stands beside the text, and is not copied with it. */
  aside: string;
  svg: string | null;
}

export interface Assigned {
  name: string;
  value: string;
  /** This is the value that the line has replaced. */
  oldValue: string | null;
}

export interface Row {
  names: string[];
  value: string;
  kind: string;
  description: string;
}

/** A stretch of an error's input that gets an underline. */
export interface Mark {
  start: number;
  end: number;
  label: string;
}

export interface Calculated {
  kind: "calculated";
  results: Result[];
  assigned: Assigned[];
  notes: string[];
  explanation: string[];
  /** This is the input with the earlier statements that it needs. */
  standalone: string;
}

export interface Failure {
  kind: "error";
  message: string;
  input: string;
  marks: Mark[];
  help: string[];
}

export type Outcome =
  | Calculated
  | Failure
  | { kind: "help" | "page" | "remark"; text: string }
  | { kind: "list"; rows: Row[] }
  | { kind: "save"; file: string }
  | { kind: "set" | "cleared" | "load" };

export interface Completions {
  start: number;
  names: string[];
}

/** What each method of the calculator answers to its text. */
export interface Answers {
  enter: Outcome;
  load: Outcome;
  list: Outcome;
  save: string;
  preview: string | null;
  complete: Completions;
}

export type Method = keyof Answers;

export type ToWorker = { wasm: ArrayBuffer } | { method: Method; text: string };

/** A trap is a fault inside the calculator, after which its memory cannot be trusted. */
export type FromWorker = { json: string } | { trap: string };

export function failure(message: string, ...help: string[]): Failure {
  return { kind: "error", message, input: "", marks: [], help };
}
