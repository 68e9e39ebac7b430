// `module.py` writes these into each built module, from the values that the Python engine has.

export const FUEL: number;
export const MAX_PAUSE: number;
export const MAX_FOLDS: number;
export const MAX_NESTED_FOLDS: number;
export const MAX_INT_BITS: number;
export const MAX_STRING_LENGTH: number;
export const MAX_ARRAY_LENGTH: number;
export const MAX_VALUE_LENGTH: number;
export const MAX_MEMORY_MIB: number;
export const MAX_TRACES: number;
export const MAX_TRACE_LENGTH: number;
export const MAX_ERROR_LENGTH: number;
export const MAX_SHOWN_INDEX: number;
export const TRACES_LEFT_OUT: string;

/** The message for each kind of limit. */
export const LIMIT_MESSAGES: Record<string, string>;
