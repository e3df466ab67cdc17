import { isLabelOption } from '../model/labels.js';
import type { Options } from '../model/options.js';
import { assignedSecrets, type KeyJudge } from './assigned-secrets.js';
import { commandSecrets } from './command-secrets.js';
import { isCredential, wordsOf } from './credential-keys.js';
import { withoutDerivations } from './derived-columns.js';
import { findThroughEscapes } from './escapes.js';
import { isJaasByReference } from './jaas.js';
import { concealSpans, isReference, type Span } from './references.js';
import { secretsOfForeignSql } from './secret-literals.js';
import { MASK } from './secret.js';
import { tokenSecrets } from './token-secrets.js';
import { urlSecrets } from './url-secrets.js';
import { yamlSecrets } from './yaml-secrets.js';

/** Raise it with any change to what the rules of this folder mask, so that what was derived under them is made again. */
const RULES_VERSION = 5;

/** Most values are one, and no credential that shows by its shape is. */
const SHORT_WORD = /^[\w.,-]{0,15}$/;

/** A percent-encoded `:` or `=`, at any depth. An address within another's parameter has one. */
const ENCODED_MARK = /%(?:25){0,4}3[ad]/i;
const ENCODED_TEXT = /[\w.~%+*!()-]+/g;

/** How many harmless texts are remembered, and how long each may be. */
const HARMLESS = { count: 2000, length: 200 };

/** What an operator's settings change in the rules. */
export interface OperatorKeys {
  /** A key that contains one of these is sensitive. */
  readonly sensitiveKeys: readonly string[];
  /** Whole keys that are not, whatever their words. Their values are still judged by their shape. */
  readonly readableKeys: readonly string[];
}

/** Says what is a secret, and how it looks when masked. Masking masked text changes nothing. */
export class SecretPolicy implements OperatorKeys {
  /** Policies with the same fingerprint judge alike. */
  readonly fingerprint: string;
  private readonly added: readonly ((key: string) => boolean)[];
  private readonly exempted: ReadonlySet<string>;
  /** Tables repeat most of each other's options, and a verdict takes dozens of patterns. */
  readonly #harmless = new Set<string>();

  constructor(
    readonly sensitiveKeys: readonly string[] = [],
    readonly readableKeys: readonly string[] = [],
  ) {
    const parts = new Set(sensitiveKeys.map((part) => part.toLowerCase()));
    this.added = Array.from(parts, containing);
    this.exempted = new Set(readableKeys.map(lettersOf));
    this.fingerprint = JSON.stringify([RULES_VERSION, [...parts].sort(), [...this.exempted].sort()]);
  }

  /** Whether a key makes the whole of this value a secret. Without a value, whether it can make one a secret. */
  isSensitiveKey(key: string, value: string = MASK): boolean {
    if (isLabelOption(key)) return false;
    if (this.exempted.size > 0 && value !== MASK && this.exempted.has(lettersOf(key))) return false;
    return isCredential(key, value) || this.added.some((isIn) => isIn(key));
  }

  /** An option's masked value, or `undefined` if it is no secret. A reference to a named secret always shows. */
  conceal(key: string, value: string): string | undefined {
    // Tags such as `secret:high` read like assignments, so only what is a credential beyond doubt counts in a label.
    if (isLabelOption(key)) return settled(value, (text) => concealSpans(text, unmistakableCredentialsIn));
    return this.unlessHarmless(`${key.length}:${key}`, value, (text) =>
      this.isSensitiveKey(key, text) && !isByReference(text) ? concealAll(text) : this.concealText(text),
    );
  }

  /**
   * Whether a value is behind `masked` only because its key sounds like a credential's, as `max-tokens` does.
   * One whose key is merely missing from this node's `sensitive-keys` is not.
   */
  isMaskedNeedlessly(key: string, masked: string, value: string): boolean {
    return this.conceal(key, value) === undefined && this.conceal(key, masked) !== undefined;
  }

  /** Text with the credentials in it masked, or `undefined` if it has none. */
  concealText(text: string): string | undefined {
    if (SHORT_WORD.test(text)) return undefined;
    return this.unlessHarmless(':', text, (next) => concealSpans(next, (plain) => this.credentialsIn(plain)));
  }

  /** Where a text's credentials are, by their shape or the name before them. The spans may overlap. */
  credentialsIn(text: string): Span[] {
    const find = (plain: string): Span[] => plainCredentialsIn(plain, (key, value) => this.isSensitiveKey(key, value));
    return ENCODED_MARK.test(text) ? [...find(text), ...encodedCredentialsIn(text, find)] : find(text);
  }

  maskOptions(options: Options): Options {
    return Object.fromEntries(Object.entries(options).map(([key, value]) => [key, this.conceal(key, value) ?? value]));
  }

  private unlessHarmless(
    place: string,
    text: string,
    conceal: (text: string) => string | undefined,
  ): string | undefined {
    const placed = place + text;
    if (placed.length > HARMLESS.length) return settled(text, conceal);
    if (this.#harmless.has(placed)) return undefined;
    const masked = settled(text, conceal);
    if (this.#harmless.size >= HARMLESS.count) this.#harmless.clear();
    if (masked === undefined) this.#harmless.add(placed);
    return masked;
  }
}

function unmistakableCredentialsIn(text: string): Span[] {
  return [...tokenSecrets(text), ...urlSecrets(text)];
}

function plainCredentialsIn(text: string, isSensitive: KeyJudge): Span[] {
  return [
    ...unmistakableCredentialsIn(text),
    ...assignedSecrets(withoutDerivations(text), isSensitive),
    ...yamlSecrets(text, isSensitive),
    ...commandSecrets(text),
    ...secretsOfForeignSql(text, isSensitive),
  ];
}

/** Each encoded part is decoded alone, so that its marks are not taken for those of the address around it. */
function* encodedCredentialsIn(text: string, find: (text: string) => Span[]): Generator<Span> {
  for (const { 0: part, index } of text.matchAll(ENCODED_TEXT)) {
    if (!ENCODED_MARK.test(part)) continue;
    for (const [start, end] of findThroughEscapes(part, find)) yield [index + start, index + end];
  }
}

/** A mask can change how the text around it reads. So it is masked until it stays the same, or else as a whole. */
function settled(text: string, conceal: (text: string) => string | undefined): string | undefined {
  let masked = conceal(text);
  for (let pass = 0; masked !== undefined && pass < 3; pass++) {
    const again = conceal(masked) ?? masked;
    if (again === masked) return masked;
    masked = again;
  }
  return masked && concealAll(text);
}

function concealAll(text: string): string | undefined {
  return concealSpans(text, () => [[0, text.length]]);
}

/** What the spellings of a key have in common. */
function lettersOf(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** `acme.pin` is also in `acmePin` and `ACME_PIN`. Spelt another way, it must begin a word: `pin` is not in `top.index`. */
function containing(part: string): (key: string) => boolean {
  const spellings = new RegExp(`\\b${Array.from(lettersOf(part) || '_').join(' ?')}`);
  return (key) => key.toLowerCase().includes(part) || spellings.test(wordsOf(key));
}

/** Whether named secrets stand in the place of all that is secret in a header or a JAAS entry. */
function isByReference(value: string): boolean {
  return isReference(value.replace(/^(?:Bearer|Basic) /, '')) || isJaasByReference(value);
}
