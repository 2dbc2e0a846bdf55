import { lint, parse, type SyntaxNode, type Violation } from './squawk.ts'

const APPROVAL = /^--\s*APPROVED-DESTRUCTIVE:\s*(?!<?reason>?\s*$)\S/

type Rule = [rule: string, message: string, applies: (statement: SyntaxNode) => boolean]

/** What squawk has no rule for. */
const MORE_RULES: Rule[] = [
  [
    'deletes-rows',
    'it deletes rows',
    ({ kind, parts }) =>
      ['TRUNCATE', 'DELETE', 'DROP_OWNED'].includes(kind) || (parts.has('DELETE_KW') && kind === 'MERGE'),
  ],
  [
    'deletes-rows',
    'it deletes rows in a WITH clause',
    ({ parts, text }) => parts.has('WITH_CLAUSE') && /\(\s*delete\s+from\b/i.test(text),
  ],
  [
    'updates-every-row',
    'it overwrites and locks every row',
    ({ kind, parts }) => kind === 'UPDATE' && !parts.has('WHERE_CLAUSE'),
  ],
  [
    'drops-dependents',
    'cascade drops whatever depends on it',
    ({ kind, parts }) => kind.startsWith('DROP_') && parts.has('CASCADE_KW'),
  ],
  [
    'locks-table',
    'it locks the table until it is done',
    ({ kind, parts, text }) =>
      ['LOCK', 'CLUSTER'].includes(kind) ||
      (kind === 'VACUUM' && /\bfull\b/i.test(text)) ||
      (kind === 'REFRESH' && !parts.has('CONCURRENTLY_KW')) ||
      (kind === 'ALTER_TABLE' &&
        ['TABLESPACE_KW', 'LOGGED_KW', 'UNLOGGED_KW'].some((part) => parts.has(part))),
  ],
  [
    // `supabase db diff` writes these once the database has a partition.
    'declares-partition',
    "maintenance makes the log's partitions, and fails on one that a migration made. Use npm run db -- migrate",
    ({ kind, text }) =>
      kind === 'CREATE_TABLE' && /\btable\s+(if not exists\s+)?"?partitions"?\./i.test(text),
  ],
  [
    // To the parser a block's body is a string, so this goes by its words.
    'destructive-block',
    'the block drops, deletes, locks or alters a table',
    ({ kind, text }) =>
      kind === 'DO' && /\b(drop\s+(table|schema)|truncate|delete\s+from|(lock|alter)\s+table)\b/i.test(text),
  ],
]

function moreViolations(statement: SyntaxNode): Violation[] {
  const broken = MORE_RULES.filter(([, , applies]) => applies(statement))
  return broken.map(([rule, message]) => ({ line: statement.line, rule, message }))
}

/** A migration's syntax errors; or else its destructive and table-locking statements, unless it approves them. */
export function unapprovedStatements(path: string, content: string): string[] {
  const sql = content.replace(/^\uFEFF/, '')
  if (sql.trim() === '') return []
  const describe = ({ line, rule, message }: Violation): string => `${path}:${line}: ${message} (${rule})`
  const linted = lint(sql)
  const unreadable = linted.filter(({ rule }) => rule === 'syntax-error')
  if (unreadable.length > 0) return unreadable.map(describe)

  const nodes = parse(sql)
  if (nodes.some(({ kind, text }) => kind === 'COMMENT' && APPROVAL.test(text))) return []
  const violations = [...linted, ...nodes.flatMap(moreViolations)].sort((a, b) => a.line - b.line)
  if (violations.length === 0) return []
  const advice = `${path}: if that is meant, add the line "-- APPROVED-DESTRUCTIVE: <reason>"`
  return [...violations.map(describe), advice]
}
