/** The lessons and the examples, which build/content.mjs reads when the site is built. */
declare module "fip:content" {
  type Project = import("../project").Project;

  export interface Lesson {
    id: string;
    title: string;
    /** The text below the title. It is the project's own, so it may be trusted as HTML. */
    html: string;
    start: Project;
    solution: Project;
  }

  export interface Example {
    id: string;
    title: string;
    summary: string;
    project: Project;
  }

  export const lessons: readonly [Lesson, ...Lesson[]];
  export const examples: readonly Example[];
}
