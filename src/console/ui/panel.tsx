import { type ReactNode, useId } from 'react'

interface PanelProps {
  title: string
  /** A legend, link or button opposite the title. */
  aside?: ReactNode
  children: ReactNode
}

export function Panel({ title, aside, children }: PanelProps): ReactNode {
  const id = useId()
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="panel-header">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  )
}

interface FigureProps {
  name: string
  value: ReactNode
  note: ReactNode
}

/** One headline number, inside a `<dl className="figures">`. */
export function Figure({ name, value, note }: FigureProps): ReactNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd className="figure">{value}</dd>
      <dd className="muted small">{note}</dd>
    </div>
  )
}
