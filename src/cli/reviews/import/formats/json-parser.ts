import { Tokenizer, TokenParser, TokenType } from '@streamparser/json'

/** Numbers are kept as the text that the file has, so a long id keeps every digit. */
export type Json = string | boolean | null | Json[] | JsonObject
export interface JsonObject {
  [key: string]: Json
}

export interface JsonListener {
  /** Whether the items of an outermost list are handed over one by one, and then forgotten. */
  streams(key: string, firstItem: Json): boolean
  /** `path` is the keys that lead to the item's list. */
  item(value: Json, path: string[]): void
  /** A whole document has ended. Lists that were streamed are empty in it. */
  document(value: Json): void
}

export interface JsonParser {
  /** Takes text that lies on one line. Throws on bad JSON. */
  write(text: string, line: number): void
  end(): void
}

const startLines = new WeakMap<object, number>()

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function startLine(object: JsonObject): number {
  return startLines.get(object) ?? 1
}

class VerbatimTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return text as unknown as number
  }
}

/** Python writes a missing number as NaN, which JSON lacks. Takes the text piece by piece, cut anywhere. */
function nanReplacer(): (piece: string) => string {
  let inString = false
  let held = ''
  return (piece) => {
    const text = held + piece
    held = ''
    return text.replace(/\\.|"|NaN|(\\|Na?)$/gs, (match, unfinished) => {
      if (unfinished) held = match
      if (match === '"') inString = !inString
      if (match === 'NaN' && !inString) return 'null'
      return unfinished ? '' : match
    })
  }
}

export function createJsonParser(listener: JsonListener): JsonParser {
  const tokenizer = new VerbatimTokenizer()
  const parser = new TokenParser({ separator: '' })
  const replaceNan = nanReplacer()
  const openObjects: number[] = []
  let currentLine = 1
  let isStreaming = false

  tokenizer.onToken = (token): void => {
    if (token.token === TokenType.LEFT_BRACE) openObjects.push(currentLine)
    parser.write(token)
  }
  parser.onValue = ({ value, key: position, parent, stack }): void => {
    const json = value as Json
    if (isObject(json)) startLines.set(json, openObjects.pop() ?? currentLine)
    if (stack.length === 0) {
      listener.document(json)
    } else if (Array.isArray(parent) && !stack.some((outer) => Array.isArray(outer.value))) {
      const key = stack.at(-1)?.key
      if (position === 0) isStreaming = key === undefined || listener.streams(String(key), json)
      if (!isStreaming) return
      parent.length = 0
      listener.item(
        json,
        stack.slice(1).map((outer) => String(outer.key)),
      )
    }
  }
  return {
    write(text, line): void {
      currentLine = line
      tokenizer.write(replaceNan(text))
    },
    end(): void {
      tokenizer.write(replaceNan(' '))
      tokenizer.end()
      if (!parser.isEnded) parser.end()
    },
  }
}
