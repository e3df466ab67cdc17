/** The items of a setting, separated by `,`, or by `;` as in Flink. */
export function parseList(text = ''): string[] {
  return text
    .split(/[,;]/)
    .map((item) => item.trim())
    .filter(Boolean);
}
