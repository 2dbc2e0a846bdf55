import { Button, Group, Modal, Stack } from '@mantine/core'
import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { Refusal } from './states.tsx'

/** Reads a field of the submitted form by its name. */
export type Field = (name: string) => string

interface FormProps {
  submit: string
  onSubmit(field: Field): Promise<unknown>
  /** Adds a Cancel button. */
  onCancel?(): void
  danger?: boolean
  disabled?: boolean
  children?: ReactNode
}

/** A form that waits for its action, and on a refusal says why and keeps what was typed. */
export function Form({ submit, onSubmit, onCancel, danger, disabled, children }: FormProps): ReactNode {
  const action = useMutation({
    mutationFn: (data: FormData) => onSubmit((name) => String(data.get(name) ?? '')),
    // What was typed may be a password.
    gcTime: 0,
  })
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault()
        action.mutate(new FormData(event.currentTarget))
      }}
    >
      <Stack gap="sm">
        {children}
        <Refusal error={action.error} />
        <Group justify="flex-end" gap="xs" mt={4}>
          {onCancel && (
            <Button variant="default" onClick={onCancel}>
              Cancel
            </Button>
          )}
          <Button
            type="submit"
            color={danger ? 'red' : undefined}
            disabled={disabled}
            loading={action.isPending}
            fullWidth={!onCancel}
          >
            {submit}
          </Button>
        </Group>
      </Stack>
    </form>
  )
}

interface FormDialogProps extends Omit<FormProps, 'onCancel'> {
  title: string
  opened: boolean
  onClose(): void
}

/** A form in a dialog, which closes once the action has succeeded. */
export function FormDialog({ title, opened, onClose, onSubmit, ...form }: FormDialogProps): ReactNode {
  return (
    <Modal title={title} opened={opened} onClose={onClose}>
      <Form {...form} onCancel={onClose} onSubmit={(field) => onSubmit(field).then(onClose)} />
    </Modal>
  )
}
