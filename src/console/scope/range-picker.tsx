import { ActionIcon, Group, SegmentedControl, TextInput } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { CalendarRange } from 'lucide-react'
import type { ReactNode } from 'react'
import { setParams } from '../route.ts'
import { type Field, FormDialog } from '../ui/form.tsx'
import { PRESETS, useScope } from './scope.ts'

/** A time as a datetime-local field wants it: on the reader's clock, with no zone. */
function fieldValue(time: string | undefined): string {
  const date = new Date(time ?? Date.now())
  if (Number.isNaN(date.getTime())) return ''
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16)
}

export function setRange(from: Date, to: Date): void {
  setParams({ range: undefined, from: from.toISOString(), to: to.toISOString() })
}

async function applyFields(field: Field): Promise<void> {
  const from = new Date(field('from'))
  const to = new Date(field('to'))
  if (!(from < to)) throw new Error('The start must come before the end.')
  setRange(from, to)
}

export function RangePicker(): ReactNode {
  const { preset, query } = useScope()
  const [opened, dialog] = useDisclosure()
  const { from, to } = query()
  return (
    <Group gap={8} wrap="nowrap">
      <SegmentedControl
        aria-label="Range"
        withItemsBorders={false}
        data={PRESETS.map(({ value }) => value)}
        value={preset?.value ?? ''}
        onChange={(range) => setParams({ range, from: undefined, to: undefined })}
      />
      <ActionIcon
        variant={preset ? 'default' : 'filled'}
        size={36}
        aria-label="Choose a range"
        onClick={dialog.open}
      >
        <CalendarRange size={16} />
      </ActionIcon>
      <FormDialog
        title="Choose a range"
        submit="Apply"
        opened={opened}
        onClose={dialog.close}
        onSubmit={applyFields}
      >
        <TextInput
          type="datetime-local"
          name="from"
          label="From"
          required
          defaultValue={fieldValue(from)}
          data-autofocus
        />
        <TextInput type="datetime-local" name="to" label="To" required defaultValue={fieldValue(to)} />
      </FormDialog>
    </Group>
  )
}
