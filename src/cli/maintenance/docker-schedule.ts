import { isLoopback } from '../environment/environment.ts'
import { supabaseCli } from '../environment/supabase-cli.ts'
import type { ScheduleTarget } from './schedule.ts'

/** Under `supabase start`, 127.0.0.1 is the database's own container, and this is the gateway. */
const DOCKER_GATEWAY = 'http://kong:8000'

/** The stack that `supabase start` is running for this project. */
export async function dockerTarget(project: string): Promise<ScheduleTarget> {
  const { DB_URL } = JSON.parse(await supabaseCli(['status', '--output', 'json'], { project }))
  return { dbUrl: DB_URL, url: DOCKER_GATEWAY }
}

/** The address at which a project's database reaches its functions. */
export async function addressFromDatabase(url: string): Promise<string> {
  if (!isLoopback(url)) return url
  const reply = await fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(5000) }).catch(() => undefined)
  return reply?.headers.get('server')?.startsWith('kong') ? DOCKER_GATEWAY : url
}
