/** What the bundler makes of files that are not code. */

declare module "*.css";

/** The path of the file in the site, from the script that imports it. */
declare module "*.wasm" {
  const path: string;
  export default path;
}
