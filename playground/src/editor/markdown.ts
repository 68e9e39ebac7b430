/** Shows the server's Markdown. It never becomes HTML, so links, images and tags in it stay text. */
import { Lexer, type MarkedToken, type Token } from "marked";
import type { MarkupContent } from "vscode-languageserver-protocol";
import { element } from "../dom";
import { highlight } from "./syntax/highlighting";

export function renderMarkup(markup: MarkupContent | string): HTMLElement {
  const { kind, value } = typeof markup === "string" ? { kind: "plaintext", value: markup } : markup;
  const content = kind === "markdown" ? render(Lexer.lex(value)) : [element("p", {}, value)];
  return element("div", { class: "markup" }, ...content);
}

function render(tokens: Token[]): (Node | string)[] {
  return (tokens as MarkedToken[]).map((token) => {
    switch (token.type) {
      case "paragraph":
        return element("p", {}, ...render(token.tokens));
      case "strong":
      case "em":
        return element(token.type, {}, ...render(token.tokens));
      case "code":
        return element("pre", {}, highlight(token.text));
      case "codespan":
        return element("code", {}, token.text);
      case "escape":
        return token.text;
      default:
        return token.raw;
    }
  });
}
