import { createInterface } from 'node:readline'

/** Has a person type the environment's name. A script cannot be asked, so it must pass --yes. */
export async function confirmProduction(
  input: NodeJS.ReadableStream & { isTTY?: boolean },
  output: NodeJS.WritableStream,
): Promise<void> {
  if (!input.isTTY) throw new Error('Production needs confirmation: run this in a terminal, or pass --yes.')
  output.write('Type "production" to deploy: ')
  const lines = createInterface({ input })
  const { value } = await lines[Symbol.asyncIterator]().next()
  lines.close()
  if (value?.trim() !== 'production') throw new Error('Not confirmed. Nothing was deployed.')
}
