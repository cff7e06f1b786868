// The ways in which text leaves and enters the page: the clipboard, files and links. None of them uses the network.

import { element, toast } from "./dom.ts";

const LINK_MARK = "#q=";

/** Copies `text`, and shows `confirmation`. */
export async function copy(text: string, confirmation: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(confirmation);
  } catch {
    // A page from a plain http host has no clipboard, so the user is given the text to copy.
    prompt("Copy this:", text);
  }
}

export function download(name: string, text: string, type = "text/plain"): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** Returns the text of a file, which may be UTF-16 from Windows. Any other encoding than UTF-8 is an error. */
export async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const byteOrderMarks = new Map([
    ["255,254", "utf-16le"],
    ["254,255", "utf-16be"],
  ]);
  const encoding = byteOrderMarks.get(bytes.subarray(0, 2).join()) ?? "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

export function linkTo(input: string): string {
  // Mail programs end a link at a bracket or a star.
  const escaped = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  const encoded = encodeURIComponent(input.toWellFormed()).replace(/[!'()*]/g, escaped);
  return location.href.replace(/#.*/s, "") + LINK_MARK + encoded;
}

/** Returns the input that the address holds, and takes it out of the address so that a reload does not run it again. */
export function takeLinkedInput(): string | undefined {
  if (!location.hash.startsWith(LINK_MARK)) return undefined;
  const encoded = location.hash.slice(LINK_MARK.length);
  history.replaceState(null, "", location.href.replace(/#.*/s, ""));
  // This decoder leaves a bare `%` as it is. It would make a space of `+`, and end at `&`.
  return new URLSearchParams(`q=${encoded.replace(/[+&]/g, encodeURIComponent)}`).get("q") ?? "";
}
