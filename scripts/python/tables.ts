// Writes what the Python logger knows of entries, secrets and block pages, from the TypeScript that the Node logger uses.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FIELDS, type FieldKind } from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { typeOfStatus } from '../../supabase/functions/_shared/errors/error-types.ts'
import {
  LOGIN_OPERATION,
  LOGIN_SIGNS,
  LOGIN_URL,
} from '../../supabase/functions/_shared/errors/pages/login-signs.ts'
import type { Sign } from '../../supabase/functions/_shared/errors/pages/sign.ts'
import { WALL_SIGNS } from '../../supabase/functions/_shared/errors/pages/wall-signs.ts'
import { LAST_SHAPES, SHAPES, type Shape } from '../../supabase/functions/_shared/redaction/known-secrets.ts'
import { LIMITS } from '../../supabase/functions/_shared/redaction/limits.ts'
import { ROOT } from '../stack/project.ts'
import { constantsOf } from './constants.ts'
import { cuesOf, rarest, toPythonPattern } from './patterns.ts'

const SHARED = 'supabase/functions/_shared'
const HEADER = '# Generated from the TypeScript by `npm run python-tables`. Do not edit.'

/** The constants that are copied under their own names, by module. */
const COPIED = {
  [`${SHARED}/contract/clock.ts`]: 'CLOCK_HEADER CLOCK_TOLERANCE_MS WRONG_CLOCK',
  [`${SHARED}/contract/entry-fields.ts`]: 'TAG_LIMITS LIST_LIMITS',
  [`${SHARED}/redaction/limits.ts`]: 'LIMITS REDACTED TRUNCATED',
  [`${SHARED}/redaction/known-secrets.ts`]: 'OAUTH_NAMES OPTIONS SECRET_HINT',
  [`${SHARED}/redaction/secret-names.ts`]:
    'ENDING LAST_WORD FOREIGN SUFFIXES HARMLESS COOKIE PROSE TWO_LETTERS',
  [`${SHARED}/redaction/secrets-in-text.ts`]: 'TYPED_TEXT MAX_PASSES',
  [`${SHARED}/redaction/command-lines.ts`]: 'OPTION_HINT OPTION QUOTES',
  [`${SHARED}/redaction/named-secrets.ts`]: `SECRET_IN_QUERY FIELD_NAME COOKIE_FIELD OAUTH_PARAMETER CODE QUOTE WORD
    QUERY_VALUE FORM_VALUE JSON_LITERAL ENCODED_VALUE REST_OF_LINE SCHEME_WITH_PARAMETERS SCHEME_AND_TOKEN
    UNKNOWN_SCHEME COOKIES ESCAPED_LINE_BREAK CLOSING_PUNCTUATION`,
  [`${SHARED}/redaction/proxy.ts`]: 'SCHEME BARE_IPV6 FORMS',
  [`${SHARED}/errors/pages/reply.ts`]: 'MAX_BODY',
  [`${SHARED}/errors/pages/sign.ts`]: 'MAX_WALL_TEXT',
  [`${SHARED}/errors/pages/split-html.ts`]: 'DATA_SCRIPT HEADING ENTITY',
  'src/logger/replies/browser.ts': 'SNAPSHOT',
}

const TYPES: Record<FieldKind, string> = {
  uuid: 'str | UUID',
  time: 'str | datetime',
  choice: 'str',
  text: 'str',
  code: 'str | int',
  name: 'str | int',
  proxy: 'str | Mapping[str, object]',
  milliseconds: 'float',
  count: 'int',
  boolean: 'bool',
  json: 'object',
  tags: 'Mapping[str, object]',
  list: 'Sequence[str]',
}

function literal(value: unknown): string {
  if (value instanceof RegExp) return `re.compile(${JSON.stringify(toPythonPattern(value))})`
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (Array.isArray(value)) return `(${value.map(literal).join(', ')}${value.length === 1 ? ',' : ''})`
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const members = Object.entries(value).filter(([, member]) => member !== undefined)
  return `{${members.map(([name, member]) => `"${name}": ${literal(member)}`).join(', ')}}`
}

function assignment([name, value]: [string, unknown]): string {
  if (!Array.isArray(value) || typeof value[0] === 'string') return `${name} = ${literal(value)}`
  const type = value[0].constructor === Object ? ': tuple[dict[str, Any], ...]' : ''
  return `${name}${type} = (\n${value.map((row) => `    ${literal(row)},\n`).join('')})`
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
}

function shapeRow({ hint, pattern, replacement }: Shape): unknown[] {
  return [hint, pattern, replacement.replace(/\$(\d)/g, '\\g<$1>')]
}

/** Patterns stay text until they are needed, which is only once one of the `cues` is found in the `gate`. */
function signRow({ header, url, heading, text, markup, unless, ...rest }: Sign): object {
  const translate = (source?: string): string | undefined =>
    source && toPythonPattern(new RegExp(source, 'i'))
  const cues = (source?: string): string[] => (source ? cuesOf(new RegExp(source, 'i')) : [])
  const inMarkup = cues(markup)
  const inBody = rarest([inMarkup, cues(heading), cues(text)])
  const gate = header ? 'headers' : url ? 'url' : inBody === inMarkup ? 'markup' : 'text'
  const words = header ? [header[0]] : url ? cues(url) : inBody
  const patterns = Object.entries({ url, heading, text, markup, unless })
  return {
    ...rest,
    header: header && [header[0], translate(header[1])],
    ...Object.fromEntries(patterns.map(([name, source]) => [name, translate(source)])),
    gate,
    cues: words.length > 0 ? words : [''],
  }
}

/** Python cannot read a name backwards from its separator, so it matches the two apart. */
async function assignmentParts(): Promise<Record<string, RegExp>> {
  const { ASSIGNMENT } = await constantsOf(`${SHARED}/redaction/named-secrets.ts`, ['ASSIGNMENT'])
  const [, separator, name, spaces] =
    /^(\(.*?\))\(\?<=(.*)\\1\)(.*)$/.exec((ASSIGNMENT as RegExp).source) ?? []
  if (!separator)
    throw new Error('ASSIGNMENT is no longer a separator, a look-behind for its name, and spaces')
  return { SEPARATOR: new RegExp(separator + spaces, 'i'), NAME_AT_END: new RegExp(`${name}$`, 'i') }
}

/** Python's `re` takes a lazy repeat one slow step at a time, so a script is skipped by its brackets instead. */
async function htmlTokens(): Promise<Record<string, RegExp>> {
  const { TOKEN } = await constantsOf(`${SHARED}/errors/pages/split-html.ts`, ['TOKEN'])
  const source = (TOKEN as RegExp).source.replace(
    String.raw`[\s\S]*?(?:<\/\1\s*>|$)`,
    String.raw`[^<]*(?:<(?!\/\1\s*>)[^<]*)*(?:<\/\1\s*>)?`,
  )
  // The last choice is an ordinary tag, and the others hide their content.
  const hidden = source.slice(0, source.lastIndexOf('|'))
  return { TOKEN: new RegExp(source, 'i'), HIDDEN_OR_PROSE: new RegExp(`${hidden}|>([^<>]{24,})`, 'i') }
}

async function tablesModule(): Promise<string> {
  const copied = await Promise.all(
    Object.entries(COPIED).map(([path, names]) => constantsOf(path, names.split(/\s+/))),
  )
  const statuses = Array.from({ length: 600 }, (_, index) => 400 + index)
  const constants = Object.assign({}, ...copied, await assignmentParts(), await htmlTokens(), {
    FIELDS: FIELDS.map(({ name, kind, maxLength = LIMITS.label, varies = false, findsAccount = false }) => [
      ...[snakeCase(name), name, kind],
      ...[maxLength, varies, findsAccount],
    ]),
    SHAPES: SHAPES.map(shapeRow),
    LAST_SHAPES: LAST_SHAPES.map(shapeRow),
    STATUS_TYPES: Object.fromEntries(statuses.map((status) => [status, typeOfStatus(status)])),
    LOGIN_URL: new RegExp(LOGIN_URL, 'i'),
    LOGIN_OPERATION: new RegExp(LOGIN_OPERATION, 'i'),
    WALL_SIGNS: WALL_SIGNS.map(signRow),
    LOGIN_SIGNS: LOGIN_SIGNS.map(signRow),
  })
  return `${HEADER}\nimport re\nfrom typing import Any\n\n${Object.entries(constants).map(assignment).join('\n')}\n`
}

function fieldsModule(): string {
  const members = (end: string): string =>
    FIELDS.map(({ name, kind }) => `    ${snakeCase(name)}: ${TYPES[kind]} | None${end}`).join('\n')
  return `${HEADER}
from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TypedDict
from uuid import UUID


class Fields(TypedDict, total=False):
    """An entry's fields as keyword arguments."""

${members('')}


class FieldAttributes:
    """An entry's fields as attributes."""

${members(' = None')}
`
}

/** The text of each generated file, by its path in the project. */
export async function generatedFiles(): Promise<Record<string, string>> {
  return {
    'src/python/reviewops/tables.py': await tablesModule(),
    'src/python/reviewops/fields.py': fieldsModule(),
  }
}

if (import.meta.main) {
  for (const [path, text] of Object.entries(await generatedFiles())) writeFileSync(join(ROOT, path), text)
}
