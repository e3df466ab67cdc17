const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/** Rewrites each number in a JSON text. `JSON.parse` would round long integers, and read `1.0` as `1`. */
export function replaceNumbers(json: string, replace: (number: string) => string): string {
  return json.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : replace(token)));
}
