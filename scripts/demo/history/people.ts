import { createClient } from '@supabase/supabase-js'
import { createReviewOps, type ReviewOps } from '../../../src/client/index.ts'
import type { Role } from '../../../src/client/teams.ts'
import type { Stack } from '../../stack/index.ts'

export const SAMPLE_LOGINS = {
  staff: 'staff@example.com',
  owner: 'owner@example.com',
  password: 'reviewops-demo',
}

const MEMBERS: [email: string, role: Role][] = [
  [SAMPLE_LOGINS.owner, 'owner'],
  ['manager@example.com', 'member'],
]

type Address = Pick<Stack, 'url' | 'publishableKey'>

/** A client signed in as this person, who is signed up if need be. */
async function signUp({ url, publishableKey }: Address, email: string): Promise<ReviewOps | undefined> {
  const supabase = createClient(url, publishableKey, {
    auth: { persistSession: false, autoRefreshToken: false },
  })
  const credentials = { email, password: SAMPLE_LOGINS.password }
  const { error } = await supabase.auth.signUp(credentials)
  if (error && error.code !== 'user_already_exists') throw error
  // Whoever has changed the password since is left alone.
  if (error && (await supabase.auth.signInWithPassword(credentials)).error) return undefined
  return createReviewOps(supabase)
}

/** A member of staff, and the people of one organization, who join it by invitation as anyone would. */
export async function addPeople(stack: Address, ops: ReviewOps, organizationId: string): Promise<void> {
  if (await signUp(stack, SAMPLE_LOGINS.staff))
    await ops.staff.add({ email: SAMPLE_LOGINS.staff, role: 'admin' })

  const { items: members } = await ops.members.list(organizationId)
  for (const [email, role] of MEMBERS) {
    if (members.some((member) => member.email === email)) continue
    const person = await signUp(stack, email)
    await person?.invitations.accept((await ops.invitations.create(organizationId, { email, role })).token)
  }
}
