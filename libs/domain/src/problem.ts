import { AnnalogError, type ErrorCode } from './errors.js';

export const STATUS_BY_CODE: Readonly<Record<ErrorCode, number>> = {
  syntax: 400,
  invalid: 400,
  unsupported: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  already_exists: 409,
  not_empty: 409,
  conflict: 412,
  too_large: 413,
  rate_limited: 429,
  unavailable: 503,
};

/** A refusal on the wire: `application/problem+json`. */
export interface Problem {
  readonly status: number;
  readonly code: ErrorCode;
  readonly detail: string;
  readonly exception?: string;
  readonly line?: number;
  readonly column?: number;
}

export function toProblem({ code, message, exception, position }: AnnalogError): Problem {
  return { status: STATUS_BY_CODE[code], code, detail: message, exception, ...position };
}

export function fromProblem({ code, detail, exception, line, column = 1 }: Problem): AnnalogError {
  return new AnnalogError(code, detail, { exception, position: line === undefined ? undefined : { line, column } });
}
