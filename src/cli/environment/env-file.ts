import { readFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import { wideEncoding } from './wide-encoding.ts'

/** The variables of an .env file, however an editor or a shell has saved it. PowerShell's `>` writes UTF-16. */
export function readEnvFile(path: string): Record<string, string | undefined> {
  const bytes = readFileSync(path)
  const encoding = wideEncoding(bytes.subarray(0, 1024)) ?? 'utf-8'
  if (encoding === 'utf-32le') throw new Error(`${path} is in UTF-32. Save it as UTF-8.`)
  const text = new TextDecoder(encoding).decode(bytes)
  // PowerShell's `>>` adds UTF-16 to a file in any encoding.
  if (text.includes('\0')) throw new Error(`${path} mixes encodings, or is not text. Save it as UTF-8.`)
  // Node knows no CR line ends, and Node 20 takes indentation, or a line with no "=", as part of the next name.
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim())
  const variables = Object.entries(parseEnv(`${lines.join('\n')}\n`))
  return Object.fromEntries(variables.map(([name, value]) => [name.split('\n').at(-1)?.trim(), value]))
}
