import type { ReviewOps } from '../../../src/client/index.ts'

export interface SampleAccount {
  id: string
  organizationId: string
  /** Its external id, such as juniper-riverside-a. */
  name: string
  shopName: string
  platform: string
  authType: '2FA' | 'NORMAL'
  /** Its share of the traffic. */
  weight: number
  /** How often its logins fail for reasons of its own. */
  loginFailureRate: number
}

/** The shop owner's organization is the first. */
const ORGANIZATIONS = [
  { name: 'Juniper Coffee', branches: ['Riverside', 'Depot', 'Campus'], weight: 2 },
  { name: 'Hanok Kitchen', branches: ['Seongsu', 'Mapo'], weight: 1.4 },
  { name: 'Casa Limón', branches: ['Centro', 'Puerto'], weight: 1 },
  { name: 'Kiri Ramen', branches: ['Nakano', 'Ueno'], weight: 1 },
  { name: 'Nordlicht Hotels', branches: ['Altona'], weight: 0.8 },
]

export const PLATFORMS = ['platform-a', 'platform-b', 'platform-c', 'platform-d']

/** Quiet accounts with a 2FA prompt that often goes unanswered. They give the grades their spread. */
const SHAKY_LOGINS: Record<string, number> = {
  'juniper-campus-c': 0.38,
  'hanok-mapo-a': 0.62,
  'casa-puerto-d': 0.35,
  'kiri-ueno-c': 0.4,
  'kiri-nakano-d': 0.32,
  'nordlicht-altona-c': 0.65,
}

async function findOrCreateOrganizations(ops: ReviewOps): Promise<string[]> {
  const { items } = await ops.organizations.list({ limit: 1000 })
  const idOf = async ({ name }: { name: string }): Promise<string> =>
    (items.findLast((known) => known.name === name) ?? (await ops.organizations.create({ name }))).id
  return Promise.all(ORGANIZATIONS.map(idOf))
}

/** Each branch's login at each platform, made unless it is there. */
export async function registerFleet(ops: ReviewOps): Promise<SampleAccount[]> {
  const organizationIds = await findOrCreateOrganizations(ops)
  const accounts: SampleAccount[] = []
  for (const [index, organization] of ORGANIZATIONS.entries()) {
    const organizationId = organizationIds[index] as string
    for (const branch of organization.branches) {
      const register = async (platform: string): Promise<SampleAccount> => {
        const name = `${organization.name.split(' ')[0]}-${branch}-${platform.at(-1)}`.toLowerCase()
        const { id } = await ops.accounts.create({ organizationId, platform, externalId: name })
        const isShaky = name in SHAKY_LOGINS
        return {
          id,
          organizationId,
          name,
          shopName: `${organization.name} ${branch}`,
          platform,
          authType: isShaky || name.length % 4 === 0 ? '2FA' : 'NORMAL',
          weight: isShaky ? 0.15 : organization.weight,
          loginFailureRate: SHAKY_LOGINS[name] ?? 0,
        }
      }
      accounts.push(...(await Promise.all(PLATFORMS.map(register))))
    }
  }
  return accounts
}
