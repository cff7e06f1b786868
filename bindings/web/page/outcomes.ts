// Shows what a line has given: results, notes, an error with its underline, a page or a list.

import { type Child, alignedBlock, button, element, sentence } from "./dom.ts";
import { copy, download } from "./exchange.ts";
import type { Assigned, Calculated, Failure, Outcome, Result, Row } from "./messages.ts";

/** What the buttons of an outcome can ask of the page. */
export interface Actions {
  run: (line: string) => void;
  save: (file: string) => void;
  load: () => void;
}

const BRIGHT_DIGITS = 6;
/** A longer text is cut where it is shown, since laying it out would freeze the page. A copy has all of it. */
const MOST_SHOWN_CHARACTERS = 5000;
const MOST_SHOWN_VARIABLES = 50;
/** This many characters of a long input are shown on each side of an error. */
const ERROR_CONTEXT = 60;

export function shortened(text: string): string {
  return text.length > MOST_SHOWN_CHARACTERS ? `${text.slice(0, MOST_SHOWN_CHARACTERS)} …` : text;
}

/** Dims the significant digits of each number after the sixth, so that the eye finds the answer. */
function withDimDigits(text: string): Child[] {
  const brightPart = new RegExp(`^[0.]*(\\d\\.?){${String(BRIGHT_DIGITS - 1)}}\\d`);
  return text.split(/(\d+(?:\.\d+)?)/).flatMap((part, index): Child[] => {
    const significant = part.replace(/^[0.]*/, "").replace(".", "");
    const bright = index % 2 === 1 && significant.length > BRIGHT_DIGITS ? brightPart.exec(part)?.[0] : undefined;
    return bright === undefined ? [part] : [bright, element("span", "dim", part.slice(bright.length))];
  });
}

/** An image runs no script and takes no markup into the page, whatever the labels of the picture hold. */
function picture(svg: string): HTMLElement {
  const texts = new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text");
  const labels = Array.from(texts, (text) => text.textContent).filter((text) => /\p{L}/u.test(text));
  const image = element("img", "picture");
  image.alt = `A plot. ${labels.join(", ")}`;
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  const save = button("small", "Save picture", () => {
    download("plot.svg", svg, "image/svg+xml");
  });
  return element("figure", "", image, save);
}

function result({ text, aside, svg }: Result): HTMLElement {
  if (svg !== null) return picture(svg);
  const digits = withDimDigits(shortened(text));
  const value = text.includes("\n") ? alignedBlock(...digits) : element("span", "", ...digits);
  value.classList.add("value");
  const body = element("div", "result-body", value);
  if (aside !== "") body.append(" ", element("span", "aside", aside));
  const copyButton = button("small", "Copy", () => void copy(text, "The result is copied."), "Copy the result");
  return element("div", "result", body, copyButton);
}

function labelled(label: string, text: string): HTMLElement {
  return element("p", label, element("strong", "", `${label}: `), ...sentence(text));
}

function variable({ name, value, oldValue }: Assigned): HTMLElement {
  const line = element("p", "assigned", element("code", "", `${name} = ${value}`));
  if (oldValue !== null) line.append(" ", element("span", "replaced", `in place of ${oldValue}`));
  return line;
}

function calculated({ results, assigned, notes, explanation }: Calculated): HTMLElement[] {
  const shown = [...assigned.slice(0, MOST_SHOWN_VARIABLES).map(variable), ...results.map(result)];
  if (assigned.length > MOST_SHOWN_VARIABLES)
    shown.push(element("p", "remark", ...sentence("`vars` shows the others.")));
  if (shown.length === 0) shown.push(element("p", "remark", "Done."));
  if (explanation.length > 0) shown.unshift(alignedBlock(explanation.join("\n")));
  return [...shown, ...notes.map((note) => labelled("note", note))];
}

/** Shows the line of the input that has the fault, with each place underlined and its label below it. */
function underlined({ input, marks }: Failure): HTMLElement[] {
  const [first] = marks;
  if (!first) return [];
  const lineStart = input.slice(0, first.start).lastIndexOf("\n") + 1;
  const lineEnd = (input + "\n").indexOf("\n", first.start);
  const line = element("p", "fault");
  let shownUpTo = Math.max(lineStart, first.start - ERROR_CONTEXT);
  if (shownUpTo > lineStart) line.append("…");
  for (const { start, end, label } of marks) {
    const isInSight = start >= shownUpTo && start <= lineEnd;
    if (!isInSight) continue;
    line.append(shortened(input.slice(shownUpTo, start)));
    shownUpTo = Math.min(end, lineEnd);
    const place = element("mark", "", shortened(input.slice(start, shownUpTo)) || "\u00a0");
    line.append(element("span", "place", place, element("span", "place-label", label)));
  }
  const rest = input.slice(shownUpTo, lineEnd);
  line.append(rest.length > ERROR_CONTEXT ? `${rest.slice(0, ERROR_CONTEXT)}…` : rest);
  return [line];
}

function error(failure: Failure): HTMLElement {
  const helps = failure.help.map((help) => labelled("help", help));
  return element("div", "failure", labelled("error", failure.message), ...underlined(failure), ...helps);
}

export function example(line: string, actions: Actions): HTMLButtonElement {
  return button("example", line, () => {
    actions.run(line);
  });
}

function helpPage(text: string, actions: Actions): HTMLElement {
  const page = element("div", "help-page");
  for (const line of text.split("\n")) {
    if (line.startsWith("> ")) {
      page.append(example(line.slice(2), actions));
    } else if (line.startsWith(" ")) {
      const [term = "", meaning = ""] = line.trim().split(/ {2,}/);
      page.append(element("p", "term", element("code", "", term), element("span", "", ...sentence(meaning))));
    } else if (line !== "") {
      page.append(element("p", "", ...sentence(line)));
    }
  }
  return page;
}

/** Shows the rows of `list`. `nameOf` makes the element for the usual name of a row. */
export function listing(rows: Row[], nameOf: (name: string) => Child): HTMLElement {
  const items = rows.map(({ names: [name = "", ...aliases], value, kind, description }) => {
    const heading = element("p", "", nameOf(name), " ", element("span", "aside", aliases.join(", ")));
    const facts = element("p", "facts", ...withDimDigits([value, kind, description].filter(Boolean).join(" · ")));
    return element("li", "", heading, facts);
  });
  return element("ul", "listing", ...items);
}

function remark(text: string, ...buttons: HTMLButtonElement[]): HTMLElement[] {
  return [element("p", "remark", text, " ", ...buttons)];
}

export function shown(outcome: Outcome, actions: Actions): HTMLElement[] {
  switch (outcome.kind) {
    case "calculated":
      return calculated(outcome);
    case "error":
      return [error(outcome)];
    case "help":
      return [helpPage(outcome.text, actions)];
    case "page":
      return outcome.text === "" ? remark("There are none.") : [alignedBlock(shortened(outcome.text))];
    case "list": {
      const box = element(
        "div",
        "list-box",
        listing(outcome.rows, (name) => element("code", "", name)),
      );
      box.tabIndex = 0;
      return [box];
    }
    case "remark":
      return remark(outcome.text);
    case "set":
      return remark("Done.");
    case "cleared":
      return remark("Your variables and definitions are forgotten, and the page is empty. ↑ still recalls your lines.");
    case "save":
      return remark(
        "The file has your variables and definitions, and goes to your downloads.",
        button("small", "Save", actions.save.bind(null, outcome.file)),
      );
    case "load":
      return remark("Choose the file.", button("small", "Open", actions.load));
  }
}

/** Returns what a screen reader says of an outcome. */
export function spoken(outcome: Outcome, elements: HTMLElement[]): string {
  if (outcome.kind === "list") return `${String(outcome.rows.length)} names are listed.`;
  if (outcome.kind !== "calculated" || outcome.results.length === 0) {
    return shortened(elements.map((part) => part.innerText).join(" "));
  }
  const results = outcome.results.map(({ text, aside, svg }) => (svg === null ? `${text} ${aside}` : "A plot"));
  return shortened([...results, ...outcome.notes.map((note) => `Note: ${note}`)].join(". "));
}
