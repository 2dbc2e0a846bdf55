import type { ColumnMap } from '../columns.ts'
import { FileProblem, quoted } from '../problems.ts'
import { createJsonParser, isObject, type Json } from './json-parser.ts'
import { inheritance, isReviewList, jsonRecords } from './json-records.ts'
import type { FileRecord, RecordSource } from './records.ts'
import { LINE_BREAK, type TextFile } from './text-file.ts'

const MAX_NAMES = 5000

/** For each document whose list is streamed, the keys around that list. Some come only after it. */
type Envelopes = Map<number, Map<string, string>>

export async function openJson(file: TextFile, map: ColumnMap): Promise<RecordSource> {
  const envelopes: Envelopes = new Map()
  const records = (): AsyncIterable<FileRecord> => readDocuments(file, map, envelopes)
  const names = await collectNames(records())
  for (const envelope of envelopes.values()) for (const name of envelope.keys()) names.add(name)
  return { format: 'JSON', names: [...names], records }
}

export async function openNdjson(file: TextFile, map: ColumnMap): Promise<RecordSource> {
  const records = (): AsyncIterable<FileRecord> => readLines(file, map)
  return { format: 'NDJSON', names: [...(await collectNames(records()))], records }
}

/** Objects leave out what they lack, so the first owner's reply may be the file's last key. */
async function collectNames(records: AsyncIterable<FileRecord>): Promise<Set<string>> {
  const names = new Set<string>()
  for await (const record of records) {
    if ('problem' in record || names.size > MAX_NAMES) continue
    for (const name of record.values.keys()) names.add(name)
  }
  return names
}

async function* readDocuments(
  file: TextFile,
  map: ColumnMap,
  envelopes: Envelopes,
): AsyncGenerator<FileRecord> {
  const ready: Iterable<FileRecord>[] = []
  let line = 1
  let document = 0
  let streamed = false
  const parser = createJsonParser({
    streams: (key, firstItem) => isReviewList(key, firstItem, map),
    item(value): void {
      streamed = true
      ready.push(jsonRecords(value, line, envelopes.get(document) ?? new Map(), map))
    },
    document(value): void {
      if (!streamed) ready.push(jsonRecords(value, line, new Map(), map))
      else if (isObject(value)) envelopes.set(document, inheritance(value))
      streamed = false
      document++
    },
  })
  const parseOrStop = (step: () => void): void => {
    try {
      step()
    } catch (error) {
      throw new FileProblem(`Line ${line} ${describeBadJson(error)}.`)
    }
  }

  for await (const chunk of file.chunks()) {
    for (const [index, text] of chunk.split(LINE_BREAK).entries()) {
      if (index > 0) parseOrStop(() => parser.write('\n', line))
      if (index > 0) line++
      parseOrStop(() => parser.write(text, line))
    }
    for (const records of ready.splice(0)) yield* records
  }
  parseOrStop(parser.end)
  for (const records of ready) yield* records
}

async function* readLines(file: TextFile, map: ColumnMap): AsyncGenerator<FileRecord> {
  let line = 0
  let partial = ''
  for await (const chunk of file.chunks()) {
    const texts = chunk.split(LINE_BREAK)
    texts[0] = partial + texts[0]
    partial = texts.pop() ?? ''
    for (const text of texts) yield* readLine(text, ++line, map)
  }
  yield* readLine(partial, ++line, map)
}

function readLine(text: string, line: number, map: ColumnMap): FileRecord[] {
  const records: FileRecord[] = []
  if (!text.trim()) return records
  const take = (value: Json): void => {
    for (const record of jsonRecords(value, line, new Map(), map)) records.push(record)
  }
  try {
    const parser = createJsonParser({ streams: () => false, item: take, document: take })
    parser.write(text.trim(), line)
    parser.end()
    return records
  } catch (error) {
    return [{ line, problem: describeBadJson(error) }]
  }
}

function describeBadJson(error: unknown): string {
  const message = error instanceof Error ? error.message : ''
  if (/ended in/.test(message)) return 'is not valid JSON: it is cut short'
  const found = /"(.+?)"/s.exec(message)?.[1]
  return found ? `is not valid JSON: unexpected ${quoted(found)}` : 'is not valid JSON'
}
