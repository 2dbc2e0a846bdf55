import { createClient } from '@supabase/supabase-js'
import { QueryClient } from '@tanstack/react-query'
import { createReviewOps } from '../client/index.ts'
import { ReviewOpsError } from '../client/invoke.ts'

export const project = { url: SUPABASE_PROJECT.url ?? location.origin, key: SUPABASE_PROJECT.publishableKey }

// PKCE returns its code in the query, which leaves the fragment to the routes.
const supabase = createClient(project.url, project.key, { auth: { flowType: 'pkce' } })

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
