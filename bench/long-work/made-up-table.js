/** A table of 20 columns that no other number gives. A narrowed one lacks `c19`. */
export function madeUpTable(n, { isNarrowed = false } = {}) {
  const others = Array.from({ length: isNarrowed ? 18 : 19 }, (_, c) => ({ name: `c${c + 1}`, type: 'STRING' }));
  return {
    columns: [{ name: `id${n}`, type: 'BIGINT' }, ...others],
    options: { connector: 'jdbc', 'table-name': `t${n}` },
  };
}
