// Keeps the user's work in the browser, with each part under a key of its own. The session is the very text that
// `save` writes. The other parts are JSON, and one that cannot be read counts as empty.

import type { Outcome } from "./messages.ts";

const SESSION = "unitcalc.session";
const SETTINGS = "unitcalc.settings";
const HISTORY = "unitcalc.history";
const TRANSCRIPT = "unitcalc.transcript";
const SET_ASIDE = "unitcalc.set-aside";
const THEME = "unitcalc.theme";

const MOST_HISTORY_LINES = 1000;
/** The history and the transcript each take at most this many characters, which leaves most room to the session. */
const MOST_CHARACTERS = 500_000;

/** What a calculator needs in order to be as it was. */
export interface Work {
  script: string;
  /** These are the `set` lines that apply. */
  settings: string[];
}

export interface Entry {
  input: string;
  outcome: Outcome;
}

function read(key: string): string {
  try {
    return localStorage.getItem(key) ?? "";
  } catch {
    return "";
  }
}

/** Returns false if the browser keeps nothing for this page, or has no room left. */
function write(key: string, text: string): boolean {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

function readList(key: string): unknown[] {
  try {
    const list: unknown = JSON.parse(read(key));
    return Array.isArray(list) ? list : [];
  } catch {
    return [];
  }
}

function readLines(key: string): string[] {
  return readList(key).filter((line) => typeof line === "string");
}

/** Writes the newest items of `list` that fit. */
function writeNewest(key: string, list: unknown[]): void {
  const kept: string[] = [];
  let room = MOST_CHARACTERS;
  for (const item of list.toReversed()) {
    const json = JSON.stringify(item);
    if (json.length > room) continue;
    room -= json.length;
    kept.unshift(json);
  }
  write(key, `[${kept.join(",")}]`);
}

export function readWork(): Work {
  return { script: read(SESSION), settings: readLines(SETTINGS) };
}

export function writeWork(work: Work): boolean {
  return write(SESSION, work.script) && write(SETTINGS, JSON.stringify(work.settings));
}

/** Returns the sessions that could not be restored. They are kept until the user has taken them. */
export function readSetAside(): string[] {
  return readLines(SET_ASIDE);
}

export function writeSetAside(scripts: string[]): void {
  write(SET_ASIDE, JSON.stringify(scripts));
}

export function readHistory(): string[] {
  return readLines(HISTORY);
}

export function writeHistory(lines: string[]): void {
  writeNewest(HISTORY, lines.slice(-MOST_HISTORY_LINES));
}

export function readTranscript(): Entry[] {
  return readList(TRANSCRIPT) as Entry[];
}

export function writeTranscript(entries: Entry[]): void {
  writeNewest(TRANSCRIPT, entries);
}

export function readTheme(): string {
  return read(THEME);
}

export function writeTheme(theme: string): void {
  write(THEME, theme);
}

/** Calls `listener` when the page in another tab has changed the work. That tab writes the transcript last. */
export function onChangeElsewhere(listener: () => void): void {
  addEventListener("storage", ({ key }) => {
    if (key === TRANSCRIPT) listener();
  });
}
