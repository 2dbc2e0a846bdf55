import sax from 'sax'
import { FileProblem } from '../problems.ts'
import { joinPieces } from '../values/cell.ts'
import { collectNames, type FileRecord, type RecordSource } from './records.ts'
import type { TextFile } from './text-file.ts'

/** Scrapy's XML feed: `<items><item><text>…</text></item></items>`, with a list's pieces in `<value>`. */
export async function openXmlFeed(file: TextFile): Promise<RecordSource> {
  const records = (): AsyncIterable<FileRecord> => readItems(file)
  return { format: 'XML', ...(await collectNames(records())), isScrapyFeed: true, records }
}

async function* readItems(file: TextFile): AsyncGenerator<FileRecord> {
  const parser = sax.parser(true)
  const ready: FileRecord[] = []
  const path: string[] = []
  let pieces = new Map<string, string[]>()
  let line = 1
  let text = ''
  parser.onopentag = ({ name }): void => {
    if (path.push(name) === 2) line = parser.line + 1
    text = ''
  }
  parser.ontext = (piece): void => {
    text += piece
  }
  parser.oncdata = parser.ontext
  parser.onclosetag = (): void => {
    if (path.length > 2 && text.trim()) {
      const name = path.slice(2).join('.').replaceAll('.value', '')
      // Scrapy writes Python's None as a word.
      pieces.set(name, [...(pieces.get(name) ?? []), text === 'None' ? '' : text])
    } else if (path.length === 2) {
      ready.push({ line, values: new Map([...pieces].map(([name, each]) => [name, joinPieces(each)])) })
      pieces = new Map()
    }
    path.pop()
    text = ''
  }
  parser.onerror = (error): void => {
    throw new FileProblem(`Line ${parser.line + 1} is not valid XML: ${error.message.split('\n')[0]}.`)
  }

  for await (const chunk of file.chunks()) {
    parser.write(chunk)
    yield* ready.splice(0)
  }
  parser.close()
}
