/** Draws the grid of a composition as HTML. Its colours and fonts are variables, by their names in VS Code. */

export interface Position {
  line: number;
  character: number;
}

/** A trait's name, and the place in it that is meant. */
export interface Origin {
  name: string;
  location: { uri: string; range: { start: Position; end: Position } };
}

type Status = "provided" | "clash" | "mismatch" | "missing" | "needed" | "gap";

interface Provider extends Origin {
  isDefault: boolean;
  overrides: Origin[];
  renamedFrom: string | null;
}

interface Cell {
  status: Status;
  providers: Provider[];
  removed: Origin[];
}

interface Need {
  label: string;
  type: string;
  constructors: string[];
  status: Status;
  askedBy: Origin[];
  isPromised: boolean;
}

/** The `composition` of the server's answer. */
export interface Grid {
  title: string;
  methods: string[];
  rows: { name: string; cells: Cell[] }[];
  fields: { label: string; type: string; cell: Cell }[];
  needs: Need[];
  unknown: Origin[];
}

/** Gives the address of a link to a place. */
export type Linker = (location: Origin["location"]) => string;

const MARKS: Record<Exclude<Status, "provided">, { text: string; meaning: string }> = {
  clash: { text: "clash", meaning: "Provided more than once" },
  mismatch: { text: "mismatch", meaning: "Needed with another type" },
  missing: { text: "missing", meaning: "Needed, and not provided" },
  needed: { text: "needed", meaning: "For another trait to provide" },
  gap: { text: "–", meaning: "Not provided" },
};

export const STYLE = `
body { --line: var(--vscode-panel-border, #8886); margin: 0; padding: 0; }
main { display: inline-block; min-width: calc(100% - 32px); padding: 0 16px 16px; }
h1 { font-size: 1.2em; } h2 { font-size: 1em; margin: 1.5em 0 0.5em; }
h1, h2, p, ul { max-width: calc(100vw - 64px); }
code, th, a { font-family: var(--vscode-editor-font-family); }
code { background: none; color: inherit; padding: 0; }
table { border-collapse: separate; border-spacing: 0; border-top: 1px solid var(--line); }
th, td { border: solid var(--line); border-width: 0 1px 1px 0; padding: 2px 8px; text-align: left; }
th, td { vertical-align: baseline; white-space: nowrap; }
th { background: var(--vscode-editor-background); position: sticky; left: 0; }
tr > :first-child { border-left-width: 1px; }
thead th { top: 0; left: auto; z-index: 1; } thead th:first-child { left: 0; z-index: 2; }
tbody tr:hover td { box-shadow: inset 0 0 0 99em var(--vscode-list-hoverBackground); }
td.type { white-space: normal; min-width: 12em; }
a { text-decoration: none; } a:hover { text-decoration: underline; }
small, .gap, .needed { color: var(--vscode-descriptionForeground); }
small { display: block; } small.default { display: inline; font-style: italic; }
td.clash, td.mismatch, td.missing { background: #f4433626; }
b { color: var(--vscode-errorForeground); }
ul { margin: 0; padding-left: 1.5em; } li { margin: 0.3em 0; }
`;

/** Returns the content of a page that shows only the grid. */
export function gridPageHtml(grid: Grid, linker: Linker): string {
  return `<main><h1>Composition of ${code(grid.title)}</h1>\n${gridHtml(grid, linker)}\n</main>`;
}

/** Returns the tables and lists, without a title. */
export function gridHtml(grid: Grid, linker: Linker): string {
  const link = ({ name, location }: Origin) => `<a href="${escapeHtml(linker(location))}">${escapeHtml(name)}</a>`;
  const links = (origins: Origin[]) => origins.map(link).join(", ");

  function provider(given: Provider): string {
    return [
      link(given),
      given.isDefault ? ` <small class="default" title="By a default pattern">default</small>` : "",
      given.overrides.length ? `<small>overrides ${links(given.overrides)}</small>` : "",
      given.renamedFrom ? `<small>renamed from ${code(given.renamedFrom)}</small>` : "",
    ].join("");
  }

  function cell({ status, providers, removed }: Cell): string {
    const content = [
      status === "provided" ? "" : mark(status),
      ...providers.map((each) => `<div>${provider(each)}</div>`),
      removed.length ? `<small>removed from ${links(removed)}</small>` : "",
    ];
    return `<td class="${escapeHtml(status)}">${content.join("")}</td>`;
  }

  function need({ label, type, constructors, status, askedBy, isPromised }: Need): string {
    return [
      `<li>${code(label ? `${label} : ${type}` : type)}`,
      constructors.length ? ` on ${constructors.map(code).join(", ")}` : "",
      `, ${isPromised ? "promised" : "asked for"} by ${links(askedBy)}`,
      status === "mismatch" ? ", but <b>provided with another type</b></li>" : "</li>",
    ].join("");
  }

  const heads = grid.methods.map((method) => `<th scope="col">${escapeHtml(method)}</th>`).join("");
  const rows = grid.rows.map(({ name, cells }) => row(name, cells.map(cell)));
  const fields = grid.fields.map(({ label, type, cell: own }) =>
    row(label || type, [cell(own), `<td class="type">${label ? code(type) : ""}</td>`]),
  );
  const needs = (isPromised: boolean) => grid.needs.filter((each) => each.isPromised === isPromised).map(need);
  const hidden = grid.unknown.map((origin) => `<li>The members of ${link(origin)}</li>`);
  const isEmpty = !rows.length && !fields.length;
  const closing = isEmpty ? "It has no members." : "Self needs nothing more.";
  return [
    rows.length
      ? `<table id="grid"><thead><tr><th></th>${heads}</tr></thead><tbody>${rows.join("")}</tbody></table>`
      : "",
    section("Fields", "table", fields),
    section("Self still needs", "ul", needs(false)),
    section("Left to implement", "ul", needs(true)),
    section("Hidden by an error", "ul", hidden),
    grid.needs.length || hidden.length ? "" : `<p>${closing}</p>`,
  ].join("\n");
}

function mark(status: keyof typeof MARKS): string {
  const { text, meaning } = MARKS[status];
  const tag = status === "needed" || status === "gap" ? "span" : "b";
  return `<${tag} title="${meaning}">${text}</${tag}>`;
}

function row(name: string, cells: string[]): string {
  return `<tr><th scope="row">${escapeHtml(name)}</th>${cells.join("")}</tr>`;
}

function section(heading: string, tag: "table" | "ul", entries: string[]): string {
  return entries.length ? `<h2>${heading}</h2><${tag}>${entries.join("")}</${tag}>` : "";
}

function code(text: string): string {
  return `<code>${escapeHtml(text)}</code>`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
