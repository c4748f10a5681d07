// Checks values of unknown shape, such as parsed JSON, and gives them types.

export interface Problem {
  readonly path: readonly (string | number)[];
  message: string;
}

export type Result<T> = { ok: true; value: T } | { ok: false; problems: Problem[] };
export type Checker<T> = (input: unknown, path?: Problem['path']) => Result<T>;
export type Checked<C> = C extends Checker<infer T> ? T : never;

const accept = <T>(value: T): Result<T> => ({ ok: true, value });

function refuse(path: Problem['path'], message: string): Result<never> {
  return { ok: false, problems: [{ path, message }] };
}

function isRecord(input: unknown): input is Record<string, unknown> {
  return typeof input === 'object' && input !== null && !Array.isArray(input);
}

export const text: Checker<string> = (input, path = []) =>
  typeof input === 'string' ? accept(input) : refuse(path, 'expected a string');

export function between(least: number, most = Infinity): Checker<number> {
  return (input, path = []) => {
    if (typeof input !== 'number') return refuse(path, 'expected a number');
    if (input < least || input > most) return refuse(path, `expected ${least} to ${most}`);
    return accept(input);
  };
}

export function shape<S extends Record<string, Checker<unknown>>>(
  fields: S,
): Checker<{ [K in keyof S]: Checked<S[K]> }> {
  return (input, path = []) => {
    if (!isRecord(input)) return refuse(path, 'expected an object');
    const value: Record<string, unknown> = {};
    const problems: Problem[] = [];
    for (const [key, check] of Object.entries(fields)) {
      const result = check(input[key], [...path, key]);
      if (result.ok) {
        value[key] = result.value;
      } else {
        problems.push(...result.problems);
      }
    }
    return problems.length > 0 ? { ok: false, problems } : accept(value as never);
  };
}

export class ShapeError extends Error {
  constructor(public readonly problems: Problem[]) {
    super(problems.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
  }
}

export function insist<T>(check: Checker<T>, input: unknown): T {
  const result = check(input);
  if (!result.ok) throw new ShapeError(result.problems);
  return result.value;
}
