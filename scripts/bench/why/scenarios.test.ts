import assert from 'node:assert/strict'
import { test } from 'node:test'
import { diagnoseLog, keyOf } from './answers.ts'
import { Random } from './random.ts'
import { createScenario, INCIDENTS, QUIET_PERIODS, toLog } from './scenarios.ts'

const SMALL = { operations: 5000 }
const END = Date.UTC(2026, 0, 1)

for (const kind of [...Object.keys(INCIDENTS), ...Object.keys(QUIET_PERIODS)]) {
  test(`the causes, if any, are all that is blamed: ${kind}`, () => {
    const { operations, faults } = createScenario(kind, 'test', SMALL)
    const { findings } = diagnoseLog(toLog(operations, END))
    assert.deepEqual(findings.sort(), faults.map((fault) => keyOf(fault.conditions)).sort())
  })
}

test('accounts whose odds of failing vary by a factor of two are ordinary variation', () => {
  const answers = Array.from({ length: 20 }, (_, seed) => {
    const { operations } = createScenario('slightly unlike accounts', `test-${seed}`, {
      ...SMALL,
      unevenness: 0.7,
    })
    // The fleet's operation types are made unlike too, and that is a true finding.
    return diagnoseLog(toLog(operations, END))
  })
  assert.ok(answers.every(({ headline }) => headline === null))
  assert.ok(
    answers.filter(({ findings }) => findings.some((cause) => !cause.startsWith('operationType'))).length <=
      1,
  )
})

const USUAL = {
  accountId: 'a',
  operationType: 'o',
  platform: 'p',
  authTypeDetected: 'NORMAL',
  userAgent: 'u',
  proxyUsed: 'x',
}

function blamed(count, make) {
  const operations = Array.from({ length: count }, (_, n) => ({ ...USUAL, time: n / count, ...make(n) }))
  return diagnoseLog(toLog(operations, END)).findings
}

test('no operations, no failures and no successes each blame nothing', () => {
  assert.deepEqual(
    blamed(0, () => ({})),
    [],
  )
  for (const failed of [false, true])
    assert.deepEqual(
      blamed(500, (n) => ({ proxyUsed: `x${n % 5}`, failed })),
      [],
    )
})

test('three bad proxies of four are all named', () => {
  const found = blamed(2000, (n) => ({
    proxyUsed: `x${n % 4}`,
    failed: n % 4 > 0 ? n % 7 < 4 : n % 31 === 0,
  }))
  assert.deepEqual(found.sort(), ['proxyUsed=x1', 'proxyUsed=x2', 'proxyUsed=x3'])
})

test('a user agent that was rolled out as the failures began is named, not the hour', () => {
  const found = blamed(2000, (n) => ({
    userAgent: n < 1500 ? 'old' : 'new',
    failed: n % (n < 1500 ? 30 : 2) === 0,
  }))
  assert.deepEqual(found, ['userAgent=new'])
})

test('a proxy that is worse than the hard operation that it carries is named too', () => {
  const found = blamed(4000, (n) => {
    if (n % 4 > 0) return { operationType: 'easy', failed: n % 51 === 0 }
    const isBad = n % 20 === 0
    return { operationType: 'hard', proxyUsed: isBad ? 'bad' : 'x', failed: n % 7 < (isBad ? 6 : 2) }
  })
  assert.deepEqual(found.sort(), ['operationType=hard', 'proxyUsed=bad'])
})

test('a difference that is certain but slight is not worth a finding', () => {
  assert.deepEqual(
    blamed(40_000, (n) => ({ proxyUsed: `x${n % 2}`, failed: n % 101 < (n % 2 ? 13 : 10) })),
    [],
  )
})

test('among other faults, a bad proxy is named alone, and the true pairs stay pairs', () => {
  const random = new Random('overlapping')
  const smallFleet = () => {
    const account = Math.floor(random.next() * 16)
    const platform = 'abcd'[account % 4]
    const authTypeDetected = account < 6 ? '2FA' : 'NORMAL'
    const operationType = random.pick(['login', 'login', 'read', 'reply'])
    const proxyUsed = random.pick(['bad', 'x1', 'x2', 'x3', 'x4'])
    const risks = [
      proxyUsed === 'bad' ? 0.45 : 0,
      operationType === 'login' && authTypeDetected === '2FA' ? 0.45 : 0,
      ['read c', 'reply b'].includes(`${operationType} ${platform}`) ? 0.9 : 0,
    ]
    const failed = risks.some((risk) => random.next() < risk)
    return { accountId: `a${account}`, platform, authTypeDetected, operationType, proxyUsed, failed }
  }
  const runs = Array.from({ length: 100 }, () => blamed(750, smallFleet))
  const timesNamed = (cause) => runs.filter((found) => found.includes(cause)).length
  assert.ok(timesNamed('proxyUsed=bad') >= 96)
  assert.ok(timesNamed('authTypeDetected=2FA and operationType=login') >= 99)
  assert.equal(timesNamed('operationType=reply and platform=b'), 100)
})

for (const count of [750, 3000]) {
  test(`a fault that gets worse is one finding: ${count} operations`, () => {
    const random = new Random('worsening')
    const operation = (n) => {
      const account = Math.floor(random.next() * 16)
      const platform = 'abcd'[account % 4]
      const operationType = random.pick(['login', 'read', 'reply'])
      const faultRisk = n < count * 0.4 ? 0.3 : 0.95
      const failed = random.next() < (operationType === 'reply' && platform === 'b' ? faultRisk : 0.05)
      return { ...USUAL, accountId: `a${account}`, platform, operationType, failed }
    }
    for (let run = 0; run < 30; run++) {
      assert.deepEqual(blamed(count, operation), ['operationType=reply and platform=b'], `run ${run}`)
    }
  })
}

test('a proxy that broke twice, with a recovery between, is two findings', () => {
  const found = blamed(6000, (n) => {
    const isBroken = n % 5 === 0 && [1, 4].includes(Math.floor(n / 1000))
    return { proxyUsed: `x${n % 5}`, failed: isBroken || n % 31 === 0 }
  })
  assert.deepEqual(found, ['proxyUsed=x0', 'proxyUsed=x0'])
})

test('an operation that fails only through the bad proxy is not blamed', () => {
  const found = blamed(3000, (n) => {
    const isBad = n % 5 === 0
    const isReply = n % 3 === 0
    return {
      proxyUsed: isBad ? 'bad' : 'x',
      operationType: isReply ? 'reply' : 'read',
      failed: isBad && (isReply || n % 7 < 3),
    }
  })
  assert.ok(found.includes('proxyUsed=bad'))
  assert.ok(!found.includes('operationType=reply'))
})
