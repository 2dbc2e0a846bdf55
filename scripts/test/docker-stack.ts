import { supabaseCli } from '../../src/cli/environment/supabase-cli.ts'
import type { Stack } from '../stack/index.ts'
import { ROOT } from '../stack/project.ts'
import { accessToken } from '../stack/tokens.ts'

const VARIABLE = 'REVIEWOPS_DOCKER_STACK'

/** Whether the tests are aimed at `supabase start`, which they cannot stop, crash or reconfigure. */
export const isDockerStack = process.env[VARIABLE] !== undefined

/** The variable that aims test processes at the stack that `supabase start` is running. */
export async function dockerStackEnv(): Promise<Record<string, string>> {
  const status = await supabaseCli(['status', '--output', 'json'], { project: ROOT })
  return { [VARIABLE]: JSON.stringify(JSON.parse(status)) }
}

export function dockerStack(): Stack {
  const status = JSON.parse(process.env[VARIABLE] ?? '{}')
  const unsupported = (): never => {
    throw new Error('This needs the stack of `npm run stack`. Move the test to tests/exclusive.')
  }
  const dbUrl = `${status.DB_URL}?sslmode=disable`
  return {
    url: status.API_URL,
    dbUrl,
    adminDbUrl: dbUrl.replace('//postgres:', '//supabase_admin:'),
    publishableKey: status.PUBLISHABLE_KEY,
    secretKey: status.SECRET_KEY,
    dir: ROOT,
    signToken: (claims) => accessToken(claims, status.JWT_SECRET),
    stop: unsupported,
    reset: unsupported,
    status: unsupported,
    kill: unsupported,
    restartFunctions: unsupported,
  }
}
