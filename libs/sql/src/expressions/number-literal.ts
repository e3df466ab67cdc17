/** A number as Flink reprints it: `007` as `7`, `.50` as `0.50`, and `12.5e1` as `1.25E2`. */
export function canonicalNumber(written: string): string {
  const [mantissa = '', exponent] = written.toUpperCase().split('E');
  const [whole = '', fraction = ''] = mantissa.split('.');
  if (exponent === undefined) return (withoutLeadingZeros(whole) || '0') + (fraction && `.${fraction}`);

  const digits = withoutLeadingZeros(whole + fraction);
  if (digits === '') return '0E0';
  // Any exponent this large is out of range, and a larger one would not print as digits.
  const power = Math.max(-1e9, Math.min(1e9, Number(exponent) + digits.length - 1 - fraction.length));
  return `${digits.charAt(0)}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${power}`;
}

export function negateNumber(canonical: string): string {
  if (canonical.startsWith('-')) return canonical.slice(1);
  return /[1-9]/.test(canonical) ? `-${canonical}` : canonical;
}

function withoutLeadingZeros(digits: string): string {
  return digits.replace(/^0+/, '');
}
