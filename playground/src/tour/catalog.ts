/** The addresses of the lessons, their solutions and the examples. */
import { type Example, examples, type Lesson, lessons } from "fip:content";
import type { Catalog, Place } from "../storage/addresses";

export const lessonAddress = ({ id }: Lesson): string => `lesson=${id}`;
export const solutionAddress = ({ id }: Lesson): string => `solution=${id}`;
export const exampleAddress = ({ id }: Example): string => `example=${id}`;

/** Returns the lesson that has this address, or whose solution has. */
export function lessonAt(address: string | undefined): Lesson | undefined {
  return lessons.find((lesson) => address === lessonAddress(lesson) || address === solutionAddress(lesson));
}

function startOf(lesson: Lesson): Place {
  return { source: lessonAddress(lesson), title: `Lesson: ${lesson.title}`, project: lesson.start };
}

function solutionOf(lesson: Lesson): Place {
  return { source: solutionAddress(lesson), title: `Solution: ${lesson.title}`, project: lesson.solution };
}

function placeOf(example: Example): Place {
  return { source: exampleAddress(example), title: `Example: ${example.title}`, project: example.project };
}

const [first, ...others] = lessons;
export const catalog: Catalog = [
  startOf(first),
  ...others.map(startOf),
  ...lessons.map(solutionOf),
  ...examples.map(placeOf),
];
