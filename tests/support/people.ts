import { randomUUID } from 'node:crypto'
import type { SupabaseClient } from '@supabase/supabase-js'
import { anonClient, sql } from './stack.ts'

export interface Person {
  /** Signed in as this person. */
  supabase: SupabaseClient
  userId: string
  email: string
  password: string
  token: string
}

/** Signs up a new person through Auth. */
export async function signUp(email = `${randomUUID()}@example.com`): Promise<Person> {
  const supabase = anonClient()
  const password = randomUUID()
  let answer = await supabase.auth.signUp({ email, password })
  if (!answer.error && !answer.data.session) {
    // The Docker stack waits for the address to be confirmed, as hosted does.
    await sql('update auth.users set email_confirmed_at = now() where email = lower($1)', [email])
    answer = await supabase.auth.signInWithPassword({ email, password })
  }
  const { session } = answer.data
  if (!session) throw new Error(`Could not sign up ${email}: ${answer.error?.message}`)
  return { supabase, userId: session.user.id, email, password, token: session.access_token }
}
