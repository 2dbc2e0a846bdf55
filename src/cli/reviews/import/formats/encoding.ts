import { isAscii, isUtf8 } from 'node:buffer'
import { createReadStream } from 'node:fs'
import iconv from 'iconv-lite'
import { wideEncoding } from '../../../environment/wide-encoding.ts'
import { FileProblem } from '../problems.ts'
import { guessCodePage } from './code-page.ts'
import type { Encoding } from './records.ts'

const SAMPLE_BYTES = 32 * 1024

export async function readStart(path: string): Promise<Buffer> {
  return Buffer.concat(await createReadStream(path, { end: 1023 }).toArray())
}

export async function detectEncoding(path: string, declared: string | undefined): Promise<Encoding> {
  if (declared && !iconv.encodingExists(declared)) {
    throw new FileProblem(
      `--encoding ${declared} is not known. Try utf-8, cp949, shift_jis, gbk or windows-1252.`,
    )
  }
  const start = await readStart(path)
  const wide = wideEncoding(start)
  if (declared && !/^utf-?8$/i.test(declared)) return { name: declared, lossy: !wide }
  if (wide && !declared) return { name: wide, lossy: false }

  const { sample, valid } = await scan(path)
  if (valid) return { name: 'utf-8', lossy: false }
  if (declared || start.toString('hex').startsWith('efbbbf') || isMostlyUtf8(sample)) {
    return { name: 'utf-8', lossy: true }
  }
  return { ...guessCodePage(sample), lossy: true }
}

/** Checks the whole file, since its first accent may be on its last line, and keeps lines that are not ASCII. */
async function scan(path: string): Promise<{ sample: Buffer; valid: boolean }> {
  const kept: Buffer[] = []
  let size = 0
  let valid = true
  for await (const block of wholeCharacters(path)) {
    if (isAscii(block)) continue
    valid &&= isUtf8(block)
    if (size < SAMPLE_BYTES) {
      const lines = block.toString('latin1').split(/[\r\n]/)
      const text = lines.filter((line) => /[\x80-\xff]/.test(line)).join('\n')
      kept.push(Buffer.from(`${text}\n`, 'latin1'))
      size += text.length
    } else if (!valid) {
      break
    }
  }
  return { sample: Buffer.concat(kept), valid }
}

/** Blocks that end after a byte below 0x30, which is never part of a longer character in any encoding here. */
async function* wholeCharacters(path: string): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0)
  for await (const chunk of createReadStream(path)) {
    const bytes = Buffer.concat([held, chunk])
    const end = bytes.findLastIndex((byte) => byte < 0x30) + 1
    held = bytes.subarray(end)
    yield bytes.subarray(0, end)
  }
  yield held
}

/** Text in a code page forms few UTF-8 characters by chance; damaged UTF-8 has few bytes that form none. */
function isMostlyUtf8(sample: Buffer): boolean {
  const beyondAscii = sample.toString('utf8').match(/[^\p{ASCII}]/gu) ?? []
  const broken = beyondAscii.filter((character) => character === '\uFFFD').length
  return broken <= beyondAscii.length / 3
}
