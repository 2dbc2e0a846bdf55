import { Group, PasswordInput, TextInput } from '@mantine/core'
import { type ReactNode, useState } from 'react'
import { auth } from '../backend.ts'
import { useRoute } from '../route.ts'
import { type Field, Form } from '../ui/form.tsx'
import { Notice } from '../ui/states.tsx'
import { AuthPage, TextButton } from './auth-page.tsx'
import { OAuthButtons } from './oauth-buttons.tsx'
import { returnAddress, succeeded } from './session.ts'

const WAYS = {
  password: { title: 'Sign in', submit: 'Sign in', offer: 'Use a password' },
  link: { title: 'Sign in by email', submit: 'Send the link', offer: 'Email me a link' },
  signUp: { title: 'Sign up', submit: 'Sign up', offer: 'Sign up instead' },
}

type Way = keyof typeof WAYS

/** What went wrong with a link or a provider that has just sent the reader back. */
function returnProblem(): string | null {
  const returned = new URLSearchParams(`${location.search}&${location.hash.slice(1)}`)
  if (returned.has('error') || returned.has('error_code')) {
    // Anyone can write such a URL, so its own description is not shown.
    return returned.get('error_code') === 'otp_expired'
      ? 'That link has expired or was used. Ask for a new one.'
      : 'Signing in did not finish. Try again.'
  }
  return returned.has('code')
    ? 'That link signs you in only in the browser that asked for it. Sign in here instead.'
    : null
}

/** Resolves to true when the next step is in the reader's mail. */
async function signIn(way: Way, email: string, password: string): Promise<boolean> {
  if (way === 'password') {
    await succeeded(auth.signInWithPassword({ email, password }))
    return false
  }
  const options = { emailRedirectTo: returnAddress() }
  const { session } = await succeeded(
    way === 'link' ? auth.signInWithOtp({ email, options }) : auth.signUp({ email, password, options }),
  )
  return session === null
}

export function SignIn(): ReactNode {
  const isInvited = useRoute().path === '/invitation'
  const [way, setWay] = useState<Way>('password')
  const [email, setEmail] = useState('')
  const [isMailed, setMailed] = useState(false)
  const problem = returnProblem()

  if (isMailed) {
    return (
      <AuthPage title="Check your email">
        <Notice>A link is on its way to {email}. Open it in this browser.</Notice>
        <TextButton onClick={() => setMailed(false)}>Go back</TextButton>
      </AuthPage>
    )
  }
  const submit = async (field: Field): Promise<void> => setMailed(await signIn(way, email, field('password')))
  return (
    <AuthPage
      title={WAYS[way].title}
      intro={isInvited ? 'Use the address that was invited.' : 'See what is failing, and why.'}
    >
      {problem && <Notice tone="warn">{problem}</Notice>}
      <OAuthButtons />
      <Form key={way} submit={WAYS[way].submit} onSubmit={submit}>
        <TextInput
          type="email"
          label="Email"
          autoComplete="username"
          required
          autoFocus
          value={email}
          onChange={(event) => setEmail(event.target.value)}
        />
        {way !== 'link' && (
          <PasswordInput
            name="password"
            label="Password"
            autoComplete={way === 'signUp' ? 'new-password' : 'current-password'}
            required
          />
        )}
      </Form>
      <Group justify="space-between">
        {(Object.keys(WAYS) as Way[])
          .filter((other) => other !== way)
          .map((other) => (
            <TextButton key={other} onClick={() => setWay(other)}>
              {WAYS[other].offer}
            </TextButton>
          ))}
      </Group>
    </AuthPage>
  )
}
