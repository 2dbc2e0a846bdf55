import { Anchor } from '@mantine/core'
import { useDocumentTitle } from '@mantine/hooks'
import type { ReactNode } from 'react'
import { signOut, useSession } from './session.ts'

interface AuthPageProps {
  title: string
  intro?: ReactNode
  children: ReactNode
}

export function TextButton({ onClick, children }: { onClick(): void; children: ReactNode }): ReactNode {
  return (
    <Anchor component="button" type="button" fw={550} onClick={onClick}>
      {children}
    </Anchor>
  )
}

/** A page of one card, for the steps before the console itself. */
export function AuthPage({ title, intro, children }: AuthPageProps): ReactNode {
  const session = useSession()
  useDocumentTitle(`${title} · ReviewOps`)
  return (
    <main className="auth-page">
      <span className="brand">ReviewOps</span>
      <div className="panel">
        <div>
          <h1>{title}</h1>
          {intro && <p className="muted">{intro}</p>}
        </div>
        {children}
      </div>
      {session && (
        <p className="muted prose auth-page-note">
          Signed in as {session.user.email}. <TextButton onClick={signOut}>Sign out</TextButton>
        </p>
      )}
    </main>
  )
}
