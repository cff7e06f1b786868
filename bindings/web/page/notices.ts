// Warnings about the user's work, which stay above the prompt for as long as they hold.

import { button, byId, element } from "./dom.ts";
import { download } from "./exchange.ts";
import { readSetAside, writeSetAside } from "./storage.ts";

export function showWhetherStored(isStored: boolean): void {
  byId("not-stored", HTMLElement).hidden = isStored;
}

/** Offers a session that could not be restored as a file. It stays in the browser until the user has taken it. */
export function offerSetAside(script: string, reason?: string): void {
  const cause = reason === undefined ? "" : ` (${reason})`;
  const notice = element("p", "notice", `Your earlier variables could not be restored${cause}. `);
  const take = (): void => {
    download("earlier-session.units", script);
    writeSetAside(readSetAside().filter((kept) => kept !== script));
    notice.remove();
  };
  notice.append(button("small", "Save them as a file", take));
  byId("notices", HTMLElement).append(notice);
}

export function setAside(script: string, reason: string): void {
  if (!readSetAside().includes(script)) writeSetAside([...readSetAside(), script]);
  offerSetAside(script, reason);
}
