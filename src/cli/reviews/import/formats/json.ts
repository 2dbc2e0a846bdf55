import type { ColumnMap } from '../columns.ts'
import { FileProblem, quoted } from '../problems.ts'
import { createJsonParser, isObject, type Json } from './json-parser.ts'
import {
  isReviewList,
  jsonRecords,
  NO_SURROUNDINGS,
  type Surroundings,
  surroundingsIn,
  unstreamedRecords,
} from './json-records.ts'
import { collectNames, type FileRecord, type RecordSource } from './records.ts'
import { LINE_BREAK, type TextFile } from './text-file.ts'

/** For each document whose lists are streamed, what is around each list. Some of it comes only after the list. */
type Envelopes = Map<number, Map<string, Surroundings>>

export async function openJson(file: TextFile, map: ColumnMap): Promise<RecordSource> {
  const envelopes: Envelopes = new Map()
  const records = (): AsyncIterable<FileRecord> => readDocuments(file, map, envelopes)
  const found = await collectNames(records())
  const around = [...envelopes.values()].flatMap((lists) => [...lists.values()])
  if (around.some(({ included }) => included.size > 0)) {
    return { format: 'JSON', ...(await collectNames(records())), records }
  }
  const names = new Set([...found.names, ...around.flatMap(({ inherited }) => [...inherited.keys()])])
  return { format: 'JSON', ...found, names: [...names], records }
}

export async function openNdjson(file: TextFile, map: ColumnMap): Promise<RecordSource> {
  const records = (): AsyncIterable<FileRecord> => readLines(file, map)
  return { format: 'NDJSON', ...(await collectNames(records())), records }
}

async function* readDocuments(
  file: TextFile,
  map: ColumnMap,
  envelopes: Envelopes,
): AsyncGenerator<FileRecord> {
  const ready: Iterable<FileRecord>[] = []
  let line = 1
  let document = 0
  const streamed = new Map<string, string[]>()
  const parser = createJsonParser({
    streams: (key, firstItem) => isReviewList(key, firstItem, map),
    item(value, path): void {
      const list = path.join('\n')
      streamed.set(list, path)
      ready.push(jsonRecords(value, line, envelopes.get(document)?.get(list) ?? NO_SURROUNDINGS, map))
    },
    document(value): void {
      if (streamed.size === 0) {
        ready.push(jsonRecords(value, line, NO_SURROUNDINGS, map, true))
      } else if (isObject(value)) {
        const surroundingsOf = surroundingsIn(value, NO_SURROUNDINGS)
        envelopes.set(document, new Map([...streamed].map(([list, path]) => [list, surroundingsOf(path)])))
        ready.push(unstreamedRecords(value, [...streamed.values()], map))
      }
      streamed.clear()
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
    for (const record of jsonRecords(value, line, NO_SURROUNDINGS, map)) records.push(record)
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
