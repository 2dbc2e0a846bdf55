import { Button, CopyButton, Group, Modal, Stack } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { Plus } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { type Field, Form, FormDialog } from '../ui/form.tsx'
import { refreshTeam } from './team.ts'

interface RemoveProps {
  verb: string
  /** What is removed, to follow the verb. */
  subject: string
  remove(): Promise<unknown>
  /** What follows from it. */
  children: ReactNode
}

export function RemoveButton({ verb, subject, remove, children }: RemoveProps): ReactNode {
  const [opened, dialog] = useDisclosure()
  return (
    <>
      <Button variant="default" size="xs" px="xs" aria-label={`${verb} ${subject}`} onClick={dialog.open}>
        {verb}
      </Button>
      <FormDialog
        title={`${verb} ${subject}?`}
        submit={verb}
        danger
        opened={opened}
        onClose={dialog.close}
        onSubmit={() => remove().then(refreshTeam)}
      >
        {children}
      </FormDialog>
    </>
  )
}

interface IssueProps {
  title: string
  submit: string
  /** Resolves to the secret. */
  issue(field: Field): Promise<string>
  /** What to do with the secret. */
  instructions: string
  /** The form's fields. */
  children: ReactNode
}

/** Asks for a secret, and shows it for the only time. */
export function IssueButton({ title, submit, issue, instructions, children }: IssueProps): ReactNode {
  const [opened, dialog] = useDisclosure()
  const [secret, setSecret] = useState<string>()
  return (
    <>
      <Button size="xs" leftSection={<Plus size={14} />} onClick={dialog.open}>
        {title}
      </Button>
      <Modal
        title={title}
        opened={opened}
        onClose={dialog.close}
        closeOnClickOutside={!secret}
        onExitTransitionEnd={() => setSecret(undefined)}
      >
        {secret ? (
          <Stack gap="sm">
            <p>{instructions} It is not shown again.</p>
            <code className="code">{secret}</code>
            <Group justify="flex-end" gap="xs">
              <Button variant="default" onClick={dialog.close}>
                Done
              </Button>
              <CopyButton value={secret}>
                {({ copied, copy }) => (
                  <Button onClick={copy} autoFocus>
                    {copied ? 'Copied' : 'Copy'}
                  </Button>
                )}
              </CopyButton>
            </Group>
          </Stack>
        ) : (
          <Form
            submit={submit}
            onCancel={dialog.close}
            onSubmit={(field) => issue(field).then(setSecret).then(refreshTeam)}
          >
            {children}
          </Form>
        )}
      </Modal>
    </>
  )
}
