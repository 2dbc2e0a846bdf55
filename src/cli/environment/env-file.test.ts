import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { readEnvFile } from './env-file.ts'

const folder = mkdtempSync(join(tmpdir(), 'reviewops-env-'))
after(() => rmSync(folder, { recursive: true }))

function read(content) {
  writeFileSync(join(folder, '.env'), content)
  return readEnvFile(join(folder, '.env'))
}

const TEXT = '# Staging\nURL=http://127.0.0.1:1\nNAME="빵 # 1"\nKEY=a=b\n'
const utf16 = (text) => Buffer.from(text, 'utf16le')

for (const [form, content] of Object.entries({
  'CR line ends': TEXT.replaceAll('\n', '\r'),
  'CRLF and a byte order mark': `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`,
  'UTF-16': utf16(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': utf16(`\uFEFF${TEXT}`).swap16(),
  'UTF-16 with no mark': utf16(TEXT),
  'lines of spaces': TEXT.replaceAll('\n', '\n \t \n'),
  indentation: TEXT.replace(/^/gm, '  '),
  'a line that sets nothing': TEXT.replace('NAME', '[shop]\nNAME'),
  'no last line end': TEXT.trimEnd(),
})) {
  test(`a settings file with ${form} is read`, () => {
    assert.deepEqual(read(content), { URL: 'http://127.0.0.1:1', NAME: '빵 # 1', KEY: 'a=b' })
  })
}

test('a file that mixes encodings is refused by name', () => {
  const mixed = Buffer.concat([Buffer.from(TEXT.repeat(9)), utf16('MORE=1\n')])
  assert.throws(() => read(mixed), /\.env mixes encodings/)
})
