// JavaScript's regular expressions, rewritten to mean the same to Python's `re`. What cannot be is refused.
import { type AST, RegExpParser } from '@eslint-community/regexpp'

const SPACE = String.raw`\t-\r \xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff`

/** On most real pages, so no use as a cue. */
const EVERYWHERE = ['http-equiv=']

function parse({ source, flags }: RegExp): AST.Pattern {
  return new RegExpParser().parsePattern(source, 0, source.length, { unicode: flags.includes('u') })
}

function refuse(node: AST.Node, reason: string): never {
  throw new Error(`Python's re cannot read ${node.raw}: ${reason}`)
}

function character({ value }: AST.Character, special: RegExp): string {
  const text = String.fromCodePoint(value)
  if (/[\p{C}\p{Z}]/u.test(text) && text !== ' ') return `\\u${value.toString(16).padStart(4, '0')}`
  return special.test(text) ? `\\${text}` : text
}

/** The patterns are compiled as ASCII, as `\w` and `\b` need, and Python then folds the case of no other letter. */
function otherCases({ value }: AST.Character, flags: string): string {
  if (value < 128 || !flags.includes('i')) return ''
  const text = String.fromCodePoint(value)
  return [text.toLowerCase(), text.toUpperCase()]
    .filter((each) => each !== text && each.length === 1)
    .join('')
}

function classMember(node: AST.CharacterClassElement, flags: string): string {
  const special = /[\\\][^\-&|~]/
  if (node.type === 'Character') return character(node, special) + otherCases(node, flags)
  if (node.type === 'CharacterClassRange') {
    if (otherCases(node.max, flags)) refuse(node, 'list the letters of both cases')
    return `${character(node.min, special)}-${character(node.max, special)}`
  }
  if (node.type !== 'CharacterSet' || node.kind === 'property') refuse(node, 'it has no such class')
  if (node.kind !== 'space') return node.raw
  return node.negate ? refuse(node, 'put it outside the brackets') : SPACE
}

/** How many characters an element always takes, or NaN. */
function widthOf(node: AST.Element | AST.Alternative): number {
  if (node.type === 'Assertion') return 0
  if (node.type === 'Backreference') return Number.NaN
  if (node.type === 'Alternative') return node.elements.reduce((sum, each) => sum + widthOf(each), 0)
  if (node.type === 'Quantifier') return node.min === node.max ? node.min * widthOf(node.element) : Number.NaN
  if (!('alternatives' in node)) return 1
  const [first = 0, ...others] = node.alternatives.map(widthOf)
  return others.every((width) => width === first) ? first : Number.NaN
}

function assertion(node: AST.Assertion, flags: string): string {
  if (node.kind === 'end') return String.raw`\Z`
  if (!('alternatives' in node)) return node.raw
  const sign = node.negate ? '!' : '='
  if (node.kind === 'lookahead') return `(?${sign}${choices(node, flags)})`
  // Each choice gets a look-behind of its own, so their widths may differ.
  const each = node.alternatives.map((choice) =>
    Number.isNaN(widthOf(choice))
      ? refuse(node, 'a look-behind must have one width')
      : `(?<${sign}${choices({ alternatives: [choice] }, flags)})`,
  )
  return each.length === 1 || node.negate ? each.join('') : `(?:${each.join('|')})`
}

function element(node: AST.Element, flags: string): string {
  switch (node.type) {
    case 'Assertion':
      return assertion(node, flags)
    case 'Quantifier':
      return element(node.element, flags) + node.raw.slice(node.element.raw.length)
    case 'Group':
      return `(?:${choices(node, flags)})`
    case 'CapturingGroup':
      return `(${choices(node, flags)})`
    case 'Backreference':
      return typeof node.ref === 'number' ? node.raw : refuse(node, 'number the group')
    case 'Character': {
      const others = otherCases(node, flags)
      return others ? `[${node.raw}${others}]` : character(node, /[\\^$.*+?()[\]{}|]/)
    }
    case 'CharacterClass':
      if (node.raw === String.raw`[\s\S]`) return node.raw
      return `[${node.negate ? '^' : ''}${node.elements.map((each) => classMember(each, flags)).join('')}]`
    case 'CharacterSet':
      if (node.kind === 'any') return flags.includes('s') ? '.' : String.raw`[^\n\r\u2028\u2029]`
      if (node.kind === 'property') refuse(node, 'it has no such class')
      return node.kind === 'space' ? `[${node.negate ? '^' : ''}${SPACE}]` : node.raw
    default:
      return refuse(node, 'it has no such class')
  }
}

interface Choices {
  alternatives: AST.Alternative[]
}

function choices({ alternatives }: Choices, flags: string): string {
  return alternatives.map(({ elements }) => elements.map((each) => element(each, flags)).join('')).join('|')
}

/** The source for `re.compile`, with its flags. */
export function toPythonPattern(pattern: RegExp): string {
  const tree = parse(pattern)
  if (pattern.multiline) refuse(tree, 'its lines end differently')
  return `(?a${pattern.flags.replace(/[^is]/g, '')})${choices(tree, pattern.flags)}`
}

/** The set whose shortest member is longest, as that is the least likely to be found by chance. */
export function rarest(sets: string[][]): string[] {
  const score = (cues: string[]): number =>
    cues.length === 0 ? 0 : Math.min(...cues.map((cue) => Buffer.byteLength(cue)))
  return sets.reduce((best, cues) => (score(cues) > score(best) ? cues : best), [])
}

function cuesOfChoices({ alternatives }: Choices): string[] {
  const each = alternatives.map(({ elements }) => {
    const letters = elements.map((node) =>
      node.type === 'Character' ? String.fromCodePoint(node.value) : ' ',
    )
    const words = letters
      .join('')
      .toLowerCase()
      .split(' ')
      .filter((word) => word && !EVERYWHERE.includes(word))
    const groups = elements.filter((node) => node.type === 'Group' || node.type === 'CapturingGroup')
    return rarest([...words.map((word) => [word]), ...groups.map(cuesOfChoices)])
  })
  return each.some((cues) => cues.length === 0) ? [] : [...new Set(each.flat())]
}

/** Words in lower case, of which every match holds one. None, if there are no such words. */
export function cuesOf(pattern: RegExp): string[] {
  const cues = cuesOfChoices(parse(pattern))
  return cues.filter((cue) => !cues.some((other) => other !== cue && cue.includes(other)))
}
