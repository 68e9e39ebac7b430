/** Makes the documents that show a String value as HTML or SVG, with no scripts and no remote content. */

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'";

/** Put in a document's head, this keeps it and its frames from loading anything. */
export const POLICY_TAG = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`;

/**
 * The start tags for which a browser may connect to a host, although the policy forbids it to load from there.
 * HTML has no escapes in the name of a tag, so none can be spelt in another way.
 */
const CONNECTING_TAG = /<(link|iframe|frame|object|embed)(?=[\s/>])/gi;
/** A click on a link connects too. Of two attributes with one name the first counts, so it can be given another. */
const LINK_TAG = /<(a|area)(?=[\s/])/gi;
/** An SVG animation may change only an attribute that is named without escapes, and is not a link's address. */
const ANIMATED_ADDRESS = /attributeName(?=\s*=)(?!\s*=\s*["']?(?!href)[\w-]+["'\s>])/gi;

/** Returns a page whose frame inherits the policy, and gives the value a plain white page in place of the theme. */
export function previewPage(markup: string): string {
  const harmless = markup
    .replace(CONNECTING_TAG, "<no-$1")
    .replace(LINK_TAG, "<$1 href=about:srcdoc# ")
    .replace(ANIMATED_ADDRESS, "no-$&");
  const attribute = harmless.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  return `<!DOCTYPE html>
<html>
<head>
${POLICY_TAG}
<style>iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0; background: white; }</style>
</head>
<body><iframe title="Value" sandbox="" srcdoc="${attribute}"></iframe></body>
</html>`;
}
