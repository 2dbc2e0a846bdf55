import { useDocumentTitle } from '@mantine/hooks'
import type { ReactNode } from 'react'

interface PageProps {
  title: string
  subtitle?: ReactNode
  controls?: ReactNode
  children: ReactNode
}

export function Page({ title, subtitle, controls, children }: PageProps): ReactNode {
  useDocumentTitle(`${title} · ReviewOps`)
  return (
    <div className="page">
      <div className="page-header">
        <div>
          <h1>{title}</h1>
          {subtitle && <p className="muted">{subtitle}</p>}
        </div>
        {controls && <div className="controls">{controls}</div>}
      </div>
      {children}
    </div>
  )
}
