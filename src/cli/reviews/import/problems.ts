/** The file as a whole cannot be read, or not without guessing. Nothing is imported. */
export class FileProblem extends Error {
  override name = 'FileProblem'
  readonly code = 'UNREADABLE_FILE'
}

/** One value cannot be read. Its row is rejected and the import goes on. */
export class ValueProblem extends Error {
  override name = 'ValueProblem'
}

/** A piece of the user's file, made short and harmless enough to print in a terminal. */
export function quoted(value: string): string {
  const characters = [...value.slice(0, 200)]
  const shown = characters.length > 60 ? `${characters.slice(0, 60).join('')}…` : value
  return JSON.stringify(shown).replace(/\p{Cc}/gu, '\uFFFD')
}
