import type { Random } from './random.ts'

export const DIMENSIONS = [
  'proxyUsed',
  'accountId',
  'operationType',
  'platform',
  'authTypeDetected',
  'userAgent',
] as const

export type Dimension = (typeof DIMENSIONS)[number]

export interface Operation extends Record<Dimension, string> {
  /** From 0, the start of the range, to 1, its end. */
  time: number
  /** The chance that it fails. Faults raise it. */
  risk: number
  failed: boolean
}

/** `sticky`: an account keeps to one proxy. `pooled`: any proxy. `rotating`: proxies that live briefly. */
export type ProxyScheme = 'sticky' | 'pooled' | 'rotating'

export interface FleetShape {
  operations: number
  accounts: number
  proxies: ProxyScheme
  /** How unlike healthy accounts are: the sigma of a log-normal factor on their failure rate. */
  unevenness: number
}

const PLATFORMS = ['platform-a', 'platform-b', 'platform-c', 'platform-d']
const OPERATION_TYPES = [
  'GET_REVIEWS',
  'VALIDATE_SESSION',
  'CHECK_LOGIN',
  'ADD_REPLY',
  'GET_STORES',
  'UPDATE_REPLY',
  'DELETE_REPLY',
]

/** A healthy fleet's operations, oldest first. Its dimensions are entangled, as a real fleet's are. */
export function healthyOperations(random: Random, shape: FleetShape): Operation[] {
  const baseRisk = random.between(0.01, 0.08)
  const proxies = [...Array(random.scale(5, 40)).keys()]
  const agents = Array.from({ length: random.scale(3, 10) }, (_, index) => `Chrome/${120 + index}.0`)
  const difficulty = new Map(OPERATION_TYPES.map((type) => [type, random.spread(shape.unevenness / 2)]))
  const rotations = random.scale(20, 300)

  const accounts = Array.from({ length: shape.accounts }, (_, index) => {
    const platform = random.pickSkewed(PLATFORMS)
    const uses2fa = random.next() < (platform === 'platform-b' ? 0.6 : 0.2)
    return {
      accountId: `account-${index}`,
      platform,
      authTypeDetected: uses2fa ? '2FA' : 'NORMAL',
      agent: random.pickSkewed(agents),
      proxy: random.pick(proxies),
      risk: baseRisk * random.spread(shape.unevenness),
    }
  })

  return Array.from({ length: shape.operations }, (_, index) => {
    const time = (index + random.next()) / shape.operations
    const account = random.pickSkewed(accounts)
    const operationType = random.pickSkewed(OPERATION_TYPES)
    const staysHome = shape.proxies === 'sticky' && random.next() < 0.9
    const proxy = staysHome ? account.proxy : random.pick(proxies)
    const lease = shape.proxies === 'rotating' ? Math.floor(time * rotations + proxy / proxies.length) : 0
    return {
      time,
      accountId: account.accountId,
      platform: account.platform,
      authTypeDetected: account.authTypeDetected,
      operationType,
      proxyUsed: `proxy-${proxy}.example:${8000 + lease}`,
      userAgent: random.next() < 0.9 ? account.agent : random.pick(agents),
      risk: account.risk * (difficulty.get(operationType) ?? 1),
      failed: false,
    }
  })
}
