import type { SupabaseClient } from '@supabase/supabase-js'
import type { ReviewOps } from '../../src/client/index.ts'

export interface DemoAccount {
  id: string
  name: string
  platform: string
  /** For an account with 2FA: whether its owner is there to send a new code. */
  owner?: 'prompt' | 'away'
}

const SHOPS = ['harbour', 'market', 'station', 'uptown']
const PLATFORMS = ['platform-a', 'platform-b', 'platform-c', 'platform-d']
const OWNERS: Record<string, DemoAccount['owner']> = {
  'harbour-a': 'away',
  'harbour-d': 'away',
  'market-b': 'prompt',
  'station-d': 'prompt',
}

/** The organization of this name, so that a second run adds to the first. */
export async function findOrCreateOrganization(
  supabase: SupabaseClient,
  ops: ReviewOps,
  name: string,
): Promise<string> {
  const { data } = await supabase
    .from('organizations')
    .select('id')
    .eq('name', name)
    .order('created_at')
    .limit(1)
    .throwOnError()
  return data[0]?.id ?? (await ops.organizations.create({ name })).id
}

/** Each shop's login at each platform. */
export function registerAccounts(ops: ReviewOps, organizationId: string): Promise<DemoAccount[]> {
  const register = async (shop: string, platform: string): Promise<DemoAccount> => {
    const name = `${shop}-${platform.at(-1)}`
    const { id } = await ops.accounts.create({ organizationId, platform, externalId: name })
    return { id, name, platform, owner: OWNERS[name] }
  }
  return Promise.all(SHOPS.flatMap((shop) => PLATFORMS.map((platform) => register(shop, platform))))
}
