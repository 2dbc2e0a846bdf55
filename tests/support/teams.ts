import { createClient } from '@supabase/supabase-js'
import { createReviewOps } from '../../src/client/index.ts'
import { signUp } from './people.ts'
import { testStack } from './stack.ts'

/** A one-pixel image. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
)

/** A new person who has accepted an invitation to the tenant. */
export async function join(tenant, role = 'member') {
  const person = await signUp()
  const ops = createReviewOps(person.supabase)
  const { token } = await tenant.ops.invitations.create(tenant.organizationId, { email: person.email, role })
  await ops.invitations.accept(token)
  return { ...person, ops }
}

/** A new tenant key, with a client that holds nothing else. */
export async function issueKey({ ops, organizationId }, limits = {}) {
  const issued = await ops.keys.create({ organizationId, name: 'Scraper', ...limits })
  const supabase = createClient((await testStack()).url, issued.key, { auth: { persistSession: false } })
  return { ...issued, ops: createReviewOps(supabase) }
}
