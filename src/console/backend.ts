import { createClient } from '@supabase/supabase-js'
import { QueryClient } from '@tanstack/react-query'
import { createReviewOps } from '../client/index.ts'
import { ReviewOpsError } from '../client/invoke.ts'

export const project = { url: SUPABASE_PROJECT.url ?? location.origin, key: SUPABASE_PROJECT.publishableKey }

// Sign-ins that start here use PKCE. A link may still bring its tokens in the fragment, as those
// sent from Supabase's dashboard do, and a PKCE client would refuse it.
const flowType = new URLSearchParams(location.hash.slice(1)).has('access_token') ? 'implicit' : 'pkce'
const supabase = createClient(project.url, project.key, { auth: { flowType } })

export const auth = supabase.auth
export const ops = createReviewOps(supabase)

function isWorthRetrying(failures: number, error: Error): boolean {
  const isRefusal = error instanceof ReviewOpsError && error.status >= 400 && error.status < 500
  return failures < 1 && !isRefusal
}

export const queries = new QueryClient({
  defaultOptions: {
    // Offline, a call fails and says so; by default it would wait in silence.
    queries: { retry: isWorthRetrying, staleTime: 15_000, networkMode: 'always', refetchOnReconnect: true },
    mutations: { networkMode: 'always' },
  },
})
