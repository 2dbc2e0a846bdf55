import { createReadStream } from 'node:fs'
import iconv from 'iconv-lite'
import { detectEncoding } from './encoding.ts'
import type { Encoding } from './records.ts'

export const LINE_BREAK = /\r\n|\n|\r/g

const HEAD_LENGTH = 128 * 1024

export interface TextFile {
  encoding: Encoding
  /** The start of the text, from which the format and the header are told. */
  head: string
  /** The whole text. No chunk ends between a CR and its LF, or inside a character. */
  chunks(): AsyncIterable<string>
}

export async function openTextFile(path: string, declaredEncoding: string | undefined): Promise<TextFile> {
  const encoding = await detectEncoding(path, declaredEncoding)
  const chunks = (): AsyncIterable<string> => decode(path, encoding.name)
  let head = ''
  for await (const chunk of chunks()) {
    head += chunk
    if (head.length >= HEAD_LENGTH) break
  }
  return { encoding, head, chunks }
}

// iconv-lite and not TextDecoder: Node 20's lacks the Korean syllables that Windows added to EUC-KR, and
// reads windows-1252's curly quotes as control characters.
async function* decode(path: string, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding)
  let held = ''
  for await (const bytes of createReadStream(path)) {
    const text = held + decoder.write(bytes)
    held = /[\r\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : ''
    yield text.slice(0, text.length - held.length)
  }
  yield held + (decoder.end() ?? '')
}
