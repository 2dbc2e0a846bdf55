import { Button, Stack, TextInput } from '@mantine/core'
import { AuthUnknownError, type Factor, type Session } from '@supabase/supabase-js'
import { useMutation } from '@tanstack/react-query'
import { decodeJwt } from 'jose'
import type { ReactNode } from 'react'
import { auth, queries } from '../backend.ts'
import { type Field, Form } from '../ui/form.tsx'
import { Refusal } from '../ui/states.tsx'
import { succeeded } from './session.ts'

const UNSUPPORTED = "This project's Auth did not understand the request. It may not offer a second factor."

export function authenticatorOf(session: Session): Factor | undefined {
  return session.user.factors?.find((factor) => factor.factor_type === 'totp' && factor.status === 'verified')
}

export function hasPassedSecondFactor(session: Session): boolean {
  return decodeJwt(session.access_token).aal === 'aal2'
}

export function CodeForm({ factorId }: { factorId: string }): ReactNode {
  async function verify(field: Field): Promise<void> {
    await succeeded(auth.mfa.challengeAndVerify({ factorId, code: field('code').replaceAll(' ', '') }))
    // The new token may read more than the old one did.
    await queries.invalidateQueries()
  }
  return (
    <Form submit="Verify" onSubmit={verify}>
      <TextInput
        name="code"
        label="Six-digit code"
        inputMode="numeric"
        autoComplete="one-time-code"
        required
        autoFocus
      />
    </Form>
  )
}

async function enrol(): Promise<{ id: string; totp: { qr_code: string; secret: string } }> {
  // An enrolment that was never finished would keep its name from the next.
  const { all } = await succeeded(auth.mfa.listFactors())
  for (const { id, status, factor_type } of all) {
    if (factor_type === 'totp' && status === 'unverified')
      await succeeded(auth.mfa.unenroll({ factorId: id }))
  }
  return succeeded(auth.mfa.enroll({ factorType: 'totp', issuer: 'ReviewOps' }))
}

export function Enrolment(): ReactNode {
  const { data: factor, error, isPending, mutate } = useMutation({ mutationFn: enrol, gcTime: 0 })
  if (!factor) {
    return (
      <Stack gap="sm">
        <Refusal error={error instanceof AuthUnknownError ? new Error(UNSUPPORTED) : error} />
        <Button loading={isPending} onClick={() => mutate()}>
          Set up an authenticator
        </Button>
      </Stack>
    )
  }
  return (
    <Stack gap="sm">
      <img className="qr-code" src={factor.totp.qr_code} alt="QR code for your authenticator app" />
      <p className="muted">Scan this with your authenticator app, or type in its key:</p>
      <code className="code">{factor.totp.secret}</code>
      <CodeForm factorId={factor.id} />
    </Stack>
  )
}
