import { printable } from './output.ts'

export type Column<Line> = [heading: string, cell: (line: Line) => string | null | undefined, align?: 'right']

const MAX_CELL_LENGTH = 90

function fit(text: string | null | undefined): string {
  const characters = [...printable(text ?? '-')]
  return characters.length > MAX_CELL_LENGTH
    ? `${characters.slice(0, MAX_CELL_LENGTH - 1).join('')}…`
    : characters.join('')
}

/** Lines under headings, indented by two spaces. */
export function table<Line>(lines: Line[], columns: Column<Line>[], whenEmpty = 'None.'): string {
  if (lines.length === 0) return `  ${whenEmpty}`
  const padded = columns.map(([heading, cell, align]) => {
    const cells = [heading, ...lines.map((line) => fit(cell(line)))]
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), 0)
    return cells.map((text) => (align === 'right' ? text.padStart(width) : text.padEnd(width)))
  })
  return Array.from({ length: lines.length + 1 }, (_, row) =>
    `  ${padded.map((cells) => cells[row]).join('  ')}`.trimEnd(),
  ).join('\n')
}
