import { finishAfterReply } from '../../_shared/http/after-reply.ts'
import { call, SERVICE } from '../../_shared/postgres/database.ts'
import { asLargeBatch } from '../sharing/share-isolate.ts'

let isFolding = false

/** Folds the rollups with no sender waiting for it. If that fails, the next batch finds the fold still due. */
export function foldLater(): void {
  if (isFolding) return
  isFolding = true
  const folding = asLargeBatch(() => call(SERVICE, 'private.fold_when_due')).finally(() => {
    isFolding = false
  })
  finishAfterReply(folding, 'The rollups were not folded')
}
