import { localCli } from '../stack/project.ts'

/** Throws with the findings when Supabase's security or performance advisors have a warning. */
export async function assertNoAdvice(url: string, project: string): Promise<void> {
  await localCli(['db', 'advisors', `--remote=${url}`, '--level', 'warn', '--fail-on', 'warn'], project)
}
