import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { codesWith, ERROR_CODES } from '../../supabase/functions/_shared/contract/error-codes.ts'
import { ROOT } from '../stack/project.ts'

export const ERRORS_FILE = join(ROOT, 'docs/errors.md')

export function errorsText(): string {
  const failures = codesWith('status').map(
    (code) => `| ${ERROR_CODES[code].status} | \`${code}\` | ${ERROR_CODES[code].meaning} |`,
  )
  const rejections = codesWith('rejects').map((code) => `| \`${code}\` | ${ERROR_CODES[code].meaning} |`)
  return `# Error codes

\`npm run error-codes\` writes this page from [the table of codes](../supabase/functions/_shared/contract/error-codes.ts). Add a row there before you throw a new \`ApiError\` or call \`private.fail\`.

## A request fails

The reply is \`{error: {code, message}}\`.

| Status | Code | Meaning |
| --- | --- | --- |
${failures.join('\n')}

## An item is rejected

The rest of the batch is stored. The reply is a 200, with \`{index, code, message}\` in \`rejected\`.

| Code | Meaning |
| --- | --- |
${rejections.join('\n')}
`
}

if (import.meta.main) writeFileSync(ERRORS_FILE, errorsText())
