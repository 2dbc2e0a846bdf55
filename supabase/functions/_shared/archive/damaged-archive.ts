import { ApiError } from '../contract/api-error.ts'

/** A file is missing or is not what was written. Unlike a failure of Storage, trying again will not help. */
export class DamagedArchive extends ApiError {
  constructor(path: string, problem: string) {
    super('ARCHIVE_DAMAGED', `${path} ${problem}.`)
  }
}
