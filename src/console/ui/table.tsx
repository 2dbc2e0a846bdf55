import type { ReactNode } from 'react'

export interface Column<Row> {
  name: string
  cell(row: Row): ReactNode
  /** In pixels. Columns without one share the rest. */
  width?: number
  phoneWidth?: number
  numeric?: boolean
  /** The narrowest screen that has room for it. */
  from?: 'tablet' | 'desktop'
}

interface TableProps<Row> {
  name: string
  columns: Column<Row>[]
  rows: Row[]
  keyOf(row: Row): string
  /** Rows light up as they arrive. */
  live?: boolean
}

function widths({ width, phoneWidth }: Column<never>): object {
  return { '--width': width && `${width}px`, '--phone-width': phoneWidth && `${phoneWidth}px` }
}

export function Table<Row>({ name, columns, rows, keyOf, live }: TableProps<Row>): ReactNode {
  const layout = (column: Column<Row>): object => ({
    'data-numeric': column.numeric,
    'data-from': column.from,
  })
  return (
    <table className="table" aria-label={name} data-live={live || undefined}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column.name} scope="col" style={widths(column)} {...layout(column)}>
              {column.name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map((column) => (
              <td key={column.name} {...layout(column)}>
                {column.cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}
