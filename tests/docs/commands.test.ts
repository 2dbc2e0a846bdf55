// Commands in running text, and in blocks that cannot run here, must at least exist with their flags.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Command } from 'commander'
import { ROOT } from '../../scripts/stack/project.ts'
import { PAGES, SHELL } from './manual.ts'

const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

const cli = new Command().option('--env <name>').option('--json').option('--help')
for (const path of globSync(join(ROOT, 'src/cli/*/*command.ts'))) (await import(path)).register?.(cli)

const flagsIn = (words) => words.flatMap((word) => word.match(/^\[?(--?[a-z][\w-]*)/)?.[1] ?? [])

/** The words that follow each use of a program, up to a comment, a quotation or the next command. */
function usesOf(program, text) {
  const unquoted = text.replaceAll('\\\n', ' ').replace(/"[^"]*"|'[^']*'/g, 'TEXT')
  const uses = unquoted.matchAll(new RegExp(`(?:^|npx |\\$\\(|&& )${program} ([^#|;&)>\\n]+)`, 'gm'))
  return [...uses].map(([, rest]) => rest.trim().split(/\s+/))
}

function unknownToCli(words) {
  let command = cli
  const options = [...cli.options]
  for (const word of words) {
    const next = command.commands.find((each) => [each.name(), ...each.aliases()].includes(word))
    if (!next) {
      const wantsCommand = command.commands.length > 0 && command.registeredArguments.length === 0
      if (wantsCommand && !command._defaultCommandName && /^[a-z]/.test(word)) return [word]
      break
    }
    command = next
    options.push(...command.options)
  }
  const fallback = command.commands.find((each) => each.name() === command._defaultCommandName)
  const known = [...options, ...(fallback?.options ?? [])].flatMap(({ long, short }) => [long, short])
  return flagsIn(words).filter((flag) => !known.includes(flag))
}

const helps = new Map()

function helpOf(script, ...args) {
  const command = [scripts[script].split(' ').at(-1), ...args, '--help']
  const key = command.join(' ')
  if (!helps.has(key))
    helps.set(key, execFileSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' }))
  return helps.get(key)
}

function unknownToNpm(words) {
  if (!['run', 'start', 'test'].includes(words[0])) return []
  const [script, , ...args] = words[0] === 'run' ? words.slice(1) : words
  if (!(script in scripts)) return [script]
  if (args.length === 0) return []
  const first = args.slice(0, 1).filter((word) => /^[a-z]/.test(word))
  const mentioned = (helpOf(script) + helpOf(script, ...first)).split(/[^\w-]+/)
  return [...first, ...flagsIn(args)].filter((word) => !mentioned.includes(word))
}

function unknownIn(text) {
  return [...usesOf('reviewops', text).flatMap(unknownToCli), ...usesOf('npm', text).flatMap(unknownToNpm)]
}

test('the check catches a command, a script and a flag that do not exist', () => {
  assert.deepEqual(unknownIn('npx reviewops archive thaw 2026-04'), ['thaw'])
  assert.deepEqual(unknownIn('ID=$(npx reviewops deploy --env staging \\\n  --force) # --comment'), [
    '--force',
  ])
  assert.deepEqual(unknownIn('npm run stack -- begin && npm run stack -- start --prot 1'), [
    'begin',
    '--prot',
  ])
  assert.deepEqual(unknownIn('npm run serve'), ['serve'])
})

for (const { path, blocks, spans } of PAGES) {
  test(`the commands and flags in ${path} exist`, () => {
    const typed = blocks.filter(({ language }) => SHELL.includes(language)).map(({ code }) => code)
    const faults = [...typed, ...spans].flatMap((text) =>
      unknownIn(text).map((word) => `${word} in: ${text}`),
    )
    assert.deepEqual(faults, [])
  })
}
