import { decode } from '../src/io/decode.js';

const TEXT = 'sir 1\n# größe 𝄞\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['UTF-16LE with a mark and CRLF', utf16(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE with a mark', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16BE', utf16(TEXT).swap16()],
])('reads %s', (_, bytes) => {
  expect(decode(bytes, 'a.sir')).toBe(TEXT);
});

test.each([
  [Buffer.from('sir 1\n# größe\n', 'latin1'), 'a.sir:2: this line is not UTF-8'],
  [utf16(`\uFEFF${TEXT}`).subarray(0, 7), 'UTF-16 but is damaged'],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x73, 0, 0, 0]), 'UTF-32'],
  [Buffer.from([0x42, 0x43, 0xc0, 0xde, 0x35]), 'LLVM bitcode'],
  [Buffer.from([0x1f, 0x8b, 8, 0]), 'gzip'],
  [Buffer.from('\x7fELF\x01\x01\x01\0'), 'binary'],
])('names what it cannot read: %#', (bytes, message) => {
  expect(() => decode(bytes, 'a.sir')).toThrow(message);
});
