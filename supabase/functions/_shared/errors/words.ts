// Reduces a message to the words that tell what went wrong, spelled one way, for the phrases to be matched against.

import { memoize } from '../redaction/memoize.ts'

/** Of a longer message, this much of each end is looked at. A traceback has its error at the bottom. */
const MESSAGE_END = 6000
/** And this much of each end of what is left without the stack. */
const TELLING_END = 600

/** A line takes as long to look at as this many characters. */
const LINE_COST = 4

const STACK_LINE =
  /^\s*(?:at [\w$<(/.]|#\d+ |from \S+:\d|\.\.\. \d|Traceback \(|During handling of|The above exception|(?:Build|System|Driver) info:|Capabilities \{|For (?:more information|documentation))/
/** Node prints an error's own fields after its last frame, at times on the same line. */
const PROPERTIES = /(?<=\d\)? (?:\{ )?)(?:status|statusCode|code): .{0,80}/
/** With the source that it quotes, which is indented further. */
const PYTHON_FRAME = /^([ \t]*)File "[^\n]*(?:\n\1[ \t][^\n]*)*\n?/gm
const CALL_LOG = /^\s*(?:Call log:|=+ logs =+)/
const CALL_LOG_WAIT = /waiting for \w+/

/**
 * The site's words and the program's, which say nothing about the failure. Each starts at a boundary or is bounded,
 * and is looked for only where its quicker hint is found.
 */
const ASIDES: [hint: RegExp, aside: RegExp][] = [
  // biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colours
  [/\[\d{0,3}[;m]/, /\x1b\[[\d;]{0,12}m/g],
  // What a locator looks for.
  [
    /ocator|et_?[bB]y|elector/,
    /(?<=(?:[Ll]ocator|[gG]et_?[bB]y\w{1,14}|selector"?)[(: ]{1,2})(?:"(?:\\.|[^"\\\n]){0,300}"|'(?:\\.|[^'\\\n]){0,300}')/g,
  ],
  [/By[.(]/, /\bBy[.(]\w{1,20}[:,] .{0,200}/g],
  // The browser's own protocol, which is not the network.
  [/Protocol error/, /Protocol error \(\w{1,40}\.\w{1,60}\)/g],
  // URLs and paths.
  [/[/\\]/, /(?<![a-z\d])[a-z][a-z\d]{1,9}:\/\/[^\s"'<>)]*|(?<![\w/<])\/[^\s"'<>)]+|\b[A-Z]:\\\S+/g],
  // Host names, file names and a class's package. Python's own socket errors are lower case too.
  [/\.[a-z\d]/, /(?<![\w.-])(?!socket\.)[a-z\d][\w-]*(?:\.[a-z\d][\w-]*)+(?:[/?][^\s"'<>)]*|(?::\d+)*)/g],
  // CSS selectors, and settings such as `timeout=30`.
  [
    /[#.[][a-z][a-z_-]{2}|=/,
    /(?<![^\s(,])(?!socket\.)[a-z]{0,8}[#.[][a-z][a-z_-]{2,60}(?![\w ]{0,30}\])[^\s,]*|\b(?:\w{0,12}[tT]imeout|prox(?:y|ies))=\S*/g,
  ],
]
const QUOTED = /"[^"\n]{0,300}"|`[^`\n]{0,300}`|(?<!\w)'[^'\n]{0,300}'/g
/** A quotation is part of the error after one of these, as in `reason: "…"`. After any other word it is a name. */
const REPORTS =
  /(?:error|exception|message|msg|reason|code|status|detail|description|title|type|says|said|with|body)\w{0,3}["']?[:= (]{1,3}b?$/i
const AFTER_WORD = /\w $/

/** A number that stands alone, as in "Could not load (429)" or "Could not load: 503", is a code. */
const SET_APART = /(?<=^|[([]|: |-> )(?:[45]\d\d|999)(?=[)\]]|\.?$| - |: | =>)/gm

/** Dropped, so that "Your session has been expired" reads as "session expired". */
const FILLERS =
  / (?:a|an|the|is|are|was|were|be|been|being|has|have|had|your|our|my|this|that|it|its|s|ve|re|do|does|did|please)(?= )/g
const CANNOT =
  / (?:(?:could|can|ca|wo|would) not|cant|couldnt|(?:unable|failed|fail|not able) to|can t)(?= )/g
/** "No captcha was shown" is no sign of one. */
const DENIED = / (?:no|not|without) (?:captcha|rate limit(?:ed)?|blocked|timeout)(?= )/g

/** Both ends of a long text. */
function ends(text: string, length: number): string {
  if (text.length <= 2 * length) return text
  // A frame that was cut in two would no longer be known for one.
  const head = text.slice(0, length).replace(/\n.{0,300}$/, '')
  return `${head}\n${text.slice(-length).replace(/^.{0,300}\n(?: {4}.*\n)*/, '')}`
}

export function shortened(message: string): string {
  return ends(message, MESSAGE_END)
}

/** A stack names functions and quotes source. Playwright's call log lists headers, and only its wait tells anything. */
function withoutStack(message: string): string {
  const kept: string[] = []
  let isCallLog = false
  for (const line of message.replace(PYTHON_FRAME, '').split('\n')) {
    charactersRead += LINE_COST
    if (STACK_LINE.test(line)) {
      kept.push(PROPERTIES.exec(line)?.[0] ?? '')
      continue
    }
    isCallLog = CALL_LOG.test(line) || (isCallLog && /^(?:\s|-|waiting|navigating|$)/.test(line))
    kept.push(isCallLog ? (CALL_LOG_WAIT.exec(line)?.[0] ?? '') : line)
  }
  const text = kept.filter(Boolean).join('\n')
  // The element was found, and the time went on something else.
  return message.includes('resolved to') ? text.replaceAll('waiting for', '') : text
}

function withoutNames(text: string): string {
  return text.replace(QUOTED, (quoted, at: number) => {
    const before = text.slice(Math.max(0, at - 20), at)
    if (before.endsWith('KeyError: ')) return ' '
    // A key of JSON stays only if it introduces a status.
    if (text[at + quoted.length] === ':' && !quoted.includes(' '))
      return /code|status/i.test(quoted) ? quoted : ' '
    return REPORTS.test(before) || (quoted.includes(' ') && !AFTER_WORD.test(before)) ? quoted : ' '
  })
}

let charactersRead = 0

/** How much text has been reduced to words since the process started. A stack is skipped, and counts for little. */
export function countCharactersRead(): number {
  return charactersRead
}

/**
 * Lower-case words with a space on both sides of each, and `¶` between lines.
 *
 * @example wordsOf("requests.exceptions.ProxyError: Couldn't reach https://a.test/captcha") // ' proxy error cannot reach '
 */
export const wordsOf = memoize((message: string): string => {
  const short = shortened(message)
  let text = ends(withoutStack(short), TELLING_END)
  charactersRead += text.length + short.length / 32
  for (const [hint, aside] of ASIDES) if (hint.test(text)) text = text.replace(aside, ' ')
  const words = withoutNames(text)
    .replace(SET_APART, 'code $&')
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/n['’]t\b/g, ' not')
    .replace(/(?<=\d),(?=\d{3}\b)/g, '')
    .replace(/\n|\\n/g, ' ¶ ')
    .replace(/[^\p{L}\p{N}¶ ]+/gu, ' ')
  return ` ${words} `
    .replace(FILLERS, '')
    .replace(/ {2,}/g, ' ')
    .replace(CANNOT, ' cannot')
    .replace(DENIED, '')
})
