import { Button, PasswordInput, Stack, TextInput } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { type ReactNode, useState } from 'react'
import { auth, queries } from '../backend.ts'
import { type Field, Form, FormDialog } from '../ui/form.tsx'
import { Page } from '../ui/page.tsx'
import { Panel } from '../ui/panel.tsx'
import { Notice } from '../ui/states.tsx'
import { authenticatorOf, Enrolment } from './second-factor.tsx'
import { succeeded, useSession } from './session.ts'

function Password(): ReactNode {
  const [stage, setStage] = useState<'typing' | 'confirming' | 'changed'>('typing')
  async function sendCode(): Promise<void> {
    await succeeded(auth.reauthenticate())
    setStage('confirming')
  }
  async function change(field: Field): Promise<void> {
    if (stage === 'changed') setStage('typing')
    const nonce = field('code').trim() || undefined
    const { error } = await auth.updateUser({ password: field('password'), nonce })
    // Auth wants a mailed code once the session is a day old.
    if (error?.code === 'reauthentication_needed') return sendCode()
    if (error?.code === 'reauthentication_not_valid') throw new Error('That code is wrong or has expired.')
    if (error) throw error
    setStage('changed')
  }
  return (
    <Form submit="Change password" onSubmit={change}>
      <PasswordInput name="password" label="New password" autoComplete="new-password" required />
      {stage === 'confirming' && (
        <TextInput
          name="code"
          label="Code from your email"
          description="You signed in a while ago, so we have sent you a code. Leave this empty for a new one."
          autoComplete="one-time-code"
          inputMode="numeric"
          autoFocus
        />
      )}
      {stage === 'changed' && <Notice tone="good">Your password is changed.</Notice>}
    </Form>
  )
}

function Authenticator({ factorId }: { factorId: string }): ReactNode {
  const [opened, dialog] = useDisclosure()
  async function remove(): Promise<void> {
    await succeeded(auth.mfa.unenroll({ factorId }))
    await succeeded(auth.refreshSession())
    await queries.invalidateQueries()
  }
  return (
    <>
      <Notice tone="good">Your authenticator is on.</Notice>
      <Button variant="default" onClick={dialog.open}>
        Remove it
      </Button>
      <FormDialog
        title="Remove your authenticator?"
        submit="Remove"
        danger
        opened={opened}
        onClose={dialog.close}
        onSubmit={remove}
      >
        Staff lose their rights until they set up another.
      </FormDialog>
    </>
  )
}

export function SecurityPage(): ReactNode {
  const session = useSession()
  const factor = session && authenticatorOf(session)
  return (
    <Page title="Security" subtitle={`How ${session?.user.email} signs in`}>
      <div className="panel-row">
        <Panel title="Password">
          <div className="panel-body">
            <Password />
          </div>
        </Panel>
        <Panel title="Second factor">
          <Stack className="panel-body" gap="sm">
            <p className="muted">
              The console asks for a code from your authenticator app at each sign-in. Staff rights depend on
              it.
            </p>
            {factor ? <Authenticator factorId={factor.id} /> : <Enrolment />}
          </Stack>
        </Panel>
      </div>
    </Page>
  )
}
