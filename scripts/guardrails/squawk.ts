import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { ROOT } from '../stack/project.ts'

export interface Violation {
  line: number
  rule: string
  message: string
}

export interface SyntaxNode {
  kind: string
  line: number
  text: string
  /** The kinds of its children, and of theirs. */
  parts: Set<string>
}

function squawk(args: string[], sql: string): string {
  const binary = createRequire(import.meta.url)('squawk-cli/js/index.js').getBinaryPath()
  const { stdout, stderr, error } = spawnSync(binary, ['--config', join(ROOT, '.squawk.toml'), ...args], {
    input: sql,
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  })
  // It exits with 1 both for findings and for failures.
  if (error || !stdout) throw new Error(`squawk failed: ${error?.message ?? stderr}`)
  return stdout
}

export function lint(sql: string): Violation[] {
  // squawk's own way to silence a rule needs no reason.
  const report = squawk(['--reporter', 'json'], sql.replaceAll('squawk-ignore', ''))
  const found: { line: number; rule_name: string; message: string }[] = JSON.parse(report)
  return found.map(({ line, rule_name, message }) => ({ line: line + 1, rule: rule_name, message }))
}

/** The statements and the comments between them, from the tree that squawk's parser prints. */
export function parse(sql: string): SyntaxNode[] {
  const bytes = Buffer.from(sql)
  const tree = squawk(['--debug', 'parse'], sql)
  const nodes: SyntaxNode[] = []
  let line = 1
  for (const [, indent, kind = '', start, end] of tree.matchAll(/^( {2,6})(\w+)@(\d+)\.\.(\d+)/gm)) {
    if (indent !== '  ') {
      nodes.at(-1)?.parts.add(kind)
      continue
    }
    const text = bytes.toString('utf8', Number(start), Number(end))
    nodes.push({ kind, line, text, parts: new Set() })
    line += text.split('\n').length - 1
  }
  return nodes
}
