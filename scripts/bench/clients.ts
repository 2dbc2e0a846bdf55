import { createClient } from '@supabase/supabase-js'
import { createReviewOps, type ReviewOps } from '../../src/client/index.ts'
import type { Stack } from '../stack/index.ts'
import { withDatabase } from './fleet.ts'

const auth = { persistSession: false, autoRefreshToken: false }

/** Reads the whole fleet, with the secret key. */
export function fleetClient(stack: Stack): ReviewOps {
  return createReviewOps(createClient(stack.url, stack.secretKey, { auth }))
}

/** Signs up a member of this account's organization, who reads under RLS. */
export async function memberClient(stack: Stack, accountId: string): Promise<ReviewOps> {
  const supabase = createClient(stack.url, stack.publishableKey, { auth })
  const { data, error } = await supabase.auth.signUp({
    email: 'member@example.com',
    password: crypto.randomUUID(),
  })
  if (error) throw error
  await withDatabase(stack.dbUrl, (db) =>
    db.query(
      `insert into public.memberships (organization_id, user_id)
       select organization_id, $1 from public.platform_accounts where id = $2`,
      [data.user?.id, accountId],
    ),
  )
  return createReviewOps(supabase)
}

export async function callFunction<Reply>(
  stack: Pick<Stack, 'url' | 'secretKey'>,
  route: string,
  body?: object,
): Promise<Reply> {
  const response = await fetch(`${stack.url}/functions/v1/${route}`, {
    method: body ? 'POST' : 'GET',
    headers: { apikey: stack.secretKey },
    body: body && JSON.stringify(body),
  })
  if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`)
  return response.json()
}
