import { count, percent } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import type { Examination } from './examine.ts'
import type { Finding, Level } from './finding.ts'

/** A project with conventions of its own has notes by the hundred, which must not bury an error. */
const SHOWN_PER_RULE: Record<Level, number> = { error: Infinity, warning: 10, note: 3 }
const SHOWN_TABLES = 10

function megabytes(bytes: number | null): string {
  return bytes === null ? '-' : `${count(Math.round((bytes / 2 ** 20) * 10) / 10)} MB`
}

function describeRule(findings: Finding[], level: Level, rule: string): string {
  const all = findings.filter((each) => each.level === level && each.rule === rule)
  const shown = all.slice(0, SHOWN_PER_RULE[level])
  const lines = shown.flatMap(({ object, problem, remedy }, i) => {
    const finding = `  ${object} ${problem}`
    return remedy === shown[i + 1]?.remedy ? [finding] : [finding, `    Fix: ${remedy}`]
  })
  if (all.length > shown.length)
    lines.push(`  and ${count(all.length - shown.length)} more, which --json lists`)
  return [`${level.toUpperCase()} ${rule}`, ...lines.map(printable)].join('\n')
}

export function describeExamination({ findings, budgets, tables }: Examination): string {
  const rules = new Map(findings.map((each) => [`${each.level} ${each.rule}`, each]))
  const total = (level: Level): string => count(findings.filter((each) => each.level === level).length)
  const budgetLines = table(budgets, [
    ['resource', (budget) => budget.resource],
    ['used', (budget) => megabytes(budget.usedBytes), 'right'],
    ['budget', (budget) => megabytes(budget.budgetBytes), 'right'],
    ['share', (budget) => percent(budget.percent), 'right'],
  ])
  const tableLines = table(tables.slice(0, SHOWN_TABLES), [
    ['table', (size) => size.name],
    ['rows, about', (size) => count(size.rows), 'right'],
    ['size', (size) => megabytes(size.bytes), 'right'],
    ['of it indexes', (size) => megabytes(size.indexBytes), 'right'],
  ])
  return [
    `Budgets\n${budgetLines}`,
    `Largest tables\n${tableLines}`,
    ...[...rules.values()].map(({ level, rule }) => describeRule(findings, level, rule)),
    `Errors: ${total('error')}. Warnings: ${total('warning')}. Notes: ${total('note')}.`,
  ].join('\n\n')
}
