import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onInterrupt } from '../db/interrupt.ts'
import { type Stack, type StackOptions, startStack, stopStack } from '../stack/index.ts'

/** Runs `work` with a new stack in a temporary folder, and leaves nothing of it behind. */
export async function withOwnStack<T>(
  work: (stack: Stack) => Promise<T>,
  options: Omit<StackOptions, 'dir'> = {},
): Promise<T> {
  const dir = mkdtempSync(join(tmpdir(), 'reviewops-stack-'))
  const remove = async (): Promise<void> => {
    await stopStack(dir)
    rmSync(dir, { recursive: true, force: true })
  }
  const forget = onInterrupt(remove)
  try {
    return await work(await startStack({ ...options, dir }))
  } finally {
    await remove()
    forget()
  }
}
