import { describe, expect, it } from 'vitest';
import { decodeText } from './decode-text.js';

const text = '-- 订单\nSHOW TABLES';
const utf16 = (content: string) => Buffer.from(content, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a mark', utf16(`\ufeff${text}`)],
    ['UTF-16BE with a mark', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE', utf16(text)],
    ['UTF-16BE', utf16(text).swap16()],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));

  it.each(['', ';', ';\n'])('reads %j', (short) => expect(decodeText(Buffer.from(short))).toBe(short));

  it('names the line that is in another encoding', () =>
    expect(() => decodeText(Buffer.from('SHOW TABLES;\r\n-- caf\xe9', 'latin1'))).toThrow(
      expect.objectContaining({
        message: expect.stringMatching(/Line 2 .* encoding/),
        position: { line: 2, column: 7 },
      }),
    ));

  it('names UTF-32', () => expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0, 59, 0, 0, 0]))).toThrow(/UTF-32/));
});
