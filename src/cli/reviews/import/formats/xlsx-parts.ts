import type { Readable } from 'node:stream'
import { promisify } from 'node:util'
import sax from 'sax'
import yauzl, { type Entry, type ZipFile } from 'yauzl'
import { FileProblem } from '../problems.ts'

/** A closed XML element. Names lose their prefixes, which differ from one writer to the next. */
export interface XmlElement {
  name: string
  attributes: Record<string, string>
  text: string
  parent: XmlElement | undefined
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1)

/** Streams the elements of one XML part of a workbook, innermost first. A missing part has none. */
export async function* readPart(path: string, part: string): AsyncGenerator<XmlElement[]> {
  let zip: ZipFile | undefined
  try {
    zip = await promisify<string, yauzl.Options, ZipFile>(yauzl.open)(path, {
      lazyEntries: true,
      autoClose: false,
    })
    const entry = await findEntry(zip, part)
    if (entry) yield* parseXml(await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry))
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    throw new FileProblem(`The workbook is damaged or cut short: ${cause}`)
  } finally {
    zip?.close()
  }
}

function findEntry(zip: ZipFile, part: string): Promise<Entry | undefined> {
  return new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => {
      if (entry.fileName.toLowerCase() === part.toLowerCase()) resolve(entry)
      else zip.readEntry()
    })
    zip.on('end', () => resolve(undefined))
    zip.on('error', reject)
    zip.readEntry()
  })
}

async function* parseXml(bytes: Readable): AsyncGenerator<XmlElement[]> {
  const parser = sax.parser(true)
  const closed: XmlElement[] = []
  let open: XmlElement | undefined
  parser.onopentag = (tag): void => {
    const attributes: Record<string, string> = {}
    for (const [name, value] of Object.entries(tag.attributes)) attributes[localName(name)] = String(value)
    open = { name: localName(tag.name), attributes, text: '', parent: open }
  }
  parser.ontext = (text): void => {
    if (open?.name === 't' || open?.name === 'v') open.text += text
  }
  parser.oncdata = parser.ontext
  parser.onclosetag = (): void => {
    if (open) closed.push(open)
    open = open?.parent
  }
  parser.onerror = (error): void => {
    throw error
  }

  const decoder = new TextDecoder()
  for await (const chunk of bytes) {
    parser.write(decoder.decode(chunk, { stream: true }))
    yield closed.splice(0)
  }
  parser.close()
}
