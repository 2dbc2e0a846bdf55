import { resourceHolder, type Signal } from '../../_shared/contract/otlp.ts'
import { isMap } from '../../_shared/contract/tags.ts'
import { parseItem, Unreadable } from '../batch/parse-item.ts'
import { splitLists } from '../batch/split-lists.ts'
import type { Work } from '../sharing/work.ts'
import { type Attributes, readAttributes } from './attributes.ts'

/** Reads an export a level at a time, so that its records are counted before any is decoded. */
export interface Encoding<Part> {
  /** The request (level 0), a resource (1) or a scope (2), with the items of its list `name` still encoded. */
  open(part: Part, level: 0 | 1 | 2, name: string): Promise<{ fields: unknown; parts: Part[] }>
  /** A span or log record, as OTLP's JSON encoding has it, or an `Unreadable`. */
  decode(part: Part): unknown
}

const LISTS = {
  traces: ['resourceSpans', 'scopeSpans', 'spans'],
  logs: ['resourceLogs', 'scopeLogs', 'logRecords'],
} as const

export function jsonEncoding(work: Work): Encoding<string> {
  return {
    async open(text, _, name) {
      const { outline, items } = await splitLists(text, work)
      const fields = await parseItem(outline, work, false)
      if (fields instanceof Unreadable) throw new Error(fields.reason)
      if (!isMap(fields)) throw new Error(`what holds ${name} must be an object`)
      const places = fields[name] ?? []
      if (!Array.isArray(places)) throw new Error(`${name} must be a list`)
      return { fields, parts: places.map((place) => items[place] as string) }
    },
    decode: (text) => parseItem(text, work, false),
  }
}

/** Each record of an export with its resource's attributes, in order. Throws if the body is no export. */
export async function* recordsOf<Part>(
  body: Part,
  signal: Signal,
  encoding: Encoding<Part>,
  work: Work,
): AsyncIterable<[record: unknown, inherited: Attributes]> {
  async function open(part: Part, level: 0 | 1 | 2): ReturnType<Encoding<Part>['open']> {
    const opened = await encoding.open(part, level, LISTS[signal][level])
    work.spend('otlpPart', opened.parts.length)
    await work.pause()
    return opened
  }

  for (const resourcePart of (await open(body, 0)).parts) {
    const { fields, parts: scopes } = await open(resourcePart, 1)
    const inherited = readAttributes(resourceHolder.parse(fields).resource?.attributes)
    for (const scope of scopes) {
      for (const record of (await open(scope, 2)).parts) {
        yield [await encoding.decode(record), inherited]
        await work.pause()
      }
    }
  }
}
