import { createClient, type SupabaseClient } from '@supabase/supabase-js'
import type { Command } from 'commander'
import { createReviewOps, type ReviewOps } from '../../client/index.ts'
import { loadEnvironment } from './environment.ts'

export interface Connection {
  url: string
  secretKey: string
  supabase: SupabaseClient
  ops: ReviewOps
}

/** supabase-js asks for a WebSocket, which Node 20 lacks, though the CLI never opens one. */
class NoSocket {}

/** The project that --env or the environment names, with the secret key. */
export function connect(command: Command): Connection {
  const { url, secretKey } = loadEnvironment(command.optsWithGlobals().env)
  const supabase = createClient(url, secretKey, {
    auth: { persistSession: false, autoRefreshToken: false },
    realtime: { transport: globalThis.WebSocket ?? NoSocket },
  })
  return { url, secretKey, supabase, ops: createReviewOps(supabase) }
}
