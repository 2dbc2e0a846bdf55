import { Button, type ButtonProps, Menu, Modal } from '@mantine/core'
import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { queries } from '../backend.ts'
import { Refusal } from './states.tsx'

const HOUR = 3_600_000

const SPANS: [words: string, ms?: number][] = [
  ['For an hour', HOUR],
  ['For a day', 24 * HOUR],
  ['For a week', 7 * 24 * HOUR],
  ['For good'],
]

interface UntilMenuProps extends ButtonProps {
  verbs: [start: string, end: string]
  /** What follows from starting. */
  effect: string
  isOn: boolean
  start(body: { until?: string }): Promise<unknown>
  end(): Promise<unknown>
}

/** Starts a pause or a mute for a time that is chosen, or ends it. */
export function UntilMenu({ verbs, effect, isOn, start, end, ...look }: UntilMenuProps): ReactNode {
  const change = useMutation({
    mutationFn: (send: () => Promise<unknown>) => send(),
    onSuccess: () =>
      Promise.all(['alerts', 'accounts'].map((key) => queries.invalidateQueries({ queryKey: [key] }))),
  })
  const startFor = (ms?: number): void =>
    change.mutate(() => start(ms ? { until: new Date(Date.now() + ms).toISOString() } : {}))
  const button = { variant: 'default', loading: change.isPending, ...look }
  return (
    <>
      {isOn ? (
        <Button {...button} onClick={() => change.mutate(end)}>
          {verbs[1]}
        </Button>
      ) : (
        // Fixed, so that the panel around it does not clip it.
        <Menu position="bottom-end" width={220} floatingStrategy="fixed">
          <Menu.Target>
            <Button {...button}>{verbs[0]}</Button>
          </Menu.Target>
          <Menu.Dropdown>
            <Menu.Label c="var(--muted)">{effect}</Menu.Label>
            {SPANS.map(([words, ms]) => (
              <Menu.Item key={words} onClick={() => startFor(ms)}>
                {words}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
      )}
      <Modal title="Nothing was changed" opened={change.isError} onClose={change.reset}>
        <Refusal error={change.error} />
      </Modal>
    </>
  )
}
