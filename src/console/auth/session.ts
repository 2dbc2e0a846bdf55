import type { Session } from '@supabase/supabase-js'
import { useSyncExternalStore } from 'react'
import { auth, queries } from '../backend.ts'
import { navigate } from '../route.ts'

const RETURN_KEY = 'reviewops.return-to.v1'

let current: Session | null | undefined
const listeners = new Set<() => void>()

auth.onAuthStateChange((_event, session) => {
  // Nothing that one person read may show for the next.
  if (session?.user.id !== current?.user.id) queries.clear()
  current = session
  const returnTo = session && localStorage.getItem(RETURN_KEY)
  if (returnTo) {
    localStorage.removeItem(RETURN_KEY)
    if (location.hash === '') navigate(returnTo, { replace: true })
  }
  for (const listener of listeners) listener()
})

function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** Null when signed out, and undefined until that is known. */
export function useSession(): Session | null | undefined {
  return useSyncExternalStore(subscribe, () => current)
}

/** Where Auth should send the reader back to. It takes no fragment, so the page is kept here meanwhile. */
export function returnAddress(): string {
  if (location.hash.startsWith('#/')) localStorage.setItem(RETURN_KEY, location.hash)
  return location.origin + location.pathname
}

export async function signOut(): Promise<void> {
  // The next person starts from the overview, but an invitation waits for whoever it was meant for.
  if (!location.hash.startsWith('#/invitation')) navigate(location.pathname, { replace: true })
  await auth.signOut({ scope: 'local' })
}

/** Auth returns its errors. This throws them, as the ReviewOps client does. */
export async function succeeded<Reply extends { data: unknown; error: Error | null }>(
  call: Promise<Reply>,
): Promise<Extract<Reply, { error: null }>['data']> {
  const { data, error } = await call
  if (error) throw error
  return data
}
