import type { Dimension } from '../../../supabase/functions/_shared/diagnosis/cells.ts'
import type { Dice } from './dice.ts'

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
export function healthyOperations(dice: Dice, shape: FleetShape): Operation[] {
  const baseRisk = dice.between(0.01, 0.08)
  const proxies = [...Array(dice.scale(5, 40)).keys()]
  const agents = Array.from({ length: dice.scale(3, 10) }, (_, index) => `Chrome/${120 + index}.0`)
  const difficulty = new Map(OPERATION_TYPES.map((type) => [type, dice.spread(shape.unevenness / 2)]))
  const rotations = dice.scale(20, 300)

  const accounts = Array.from({ length: shape.accounts }, (_, index) => {
    const platform = dice.pickSkewed(PLATFORMS)
    const uses2fa = dice.next() < (platform === 'platform-b' ? 0.6 : 0.2)
    return {
      accountId: `account-${index}`,
      platform,
      authTypeDetected: uses2fa ? '2FA' : 'NORMAL',
      agent: dice.pickSkewed(agents),
      proxy: dice.pick(proxies),
      risk: baseRisk * dice.spread(shape.unevenness),
    }
  })

  return Array.from({ length: shape.operations }, (_, index) => {
    const time = (index + dice.next()) / shape.operations
    const account = dice.pickSkewed(accounts)
    const operationType = dice.pickSkewed(OPERATION_TYPES)
    const staysHome = shape.proxies === 'sticky' && dice.next() < 0.9
    const proxy = staysHome ? account.proxy : dice.pick(proxies)
    const lease = shape.proxies === 'rotating' ? Math.floor(time * rotations + proxy / proxies.length) : 0
    return {
      time,
      accountId: account.accountId,
      platform: account.platform,
      authTypeDetected: account.authTypeDetected,
      operationType,
      proxyUsed: `proxy-${proxy}.example:${8000 + lease}`,
      userAgent: dice.next() < 0.9 ? account.agent : dice.pick(agents),
      risk: account.risk * (difficulty.get(operationType) ?? 1),
      failed: false,
    }
  })
}
