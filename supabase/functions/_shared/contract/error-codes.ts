interface ErrorCodeRow {
  /** The status of a request that fails with it. None when it only ever rejects one item. */
  status?: number
  /** It can reject one item of a batch, whose reply is still a 200. */
  rejects?: true
  meaning: string
}

/** Every code of the functions and of SQL's `private.fail`. `npm run error-codes` writes docs/errors.md from it. */
export const ERROR_CODES = {
  INVALID_REQUEST: { status: 400, meaning: 'A field or a parameter is wrong' },
  INVALID_JSON: { status: 400, rejects: true, meaning: 'The body, or an NDJSON line, is not JSON' },
  INVALID_BODY: { status: 400, meaning: 'The body is no batch or OTLP export, or its gzip is damaged' },
  INVALID_CURSOR: { status: 400, meaning: 'The cursor is not from this list' },
  INVALID_RANGE: {
    status: 400,
    meaning: 'The range ends before it starts, or counts archived months by tag',
  },
  INVALID_SETTING: { status: 400, meaning: 'The setting cannot take this value' },
  REPLY_TOO_LONG: { status: 400, meaning: "The reply is over its platform's limit" },
  UNKNOWN_ACCOUNT: { status: 400, rejects: true, meaning: 'There is no such account in the organization' },
  UNKNOWN_PLATFORM: { status: 400, rejects: true, meaning: 'The message has the command that adds it' },
  UNKNOWN_TIME_ZONE: { status: 400, meaning: 'The zone is no IANA name, such as Asia/Seoul' },
  UNAUTHORIZED: { status: 401, meaning: 'The key or token is missing, wrong, expired or revoked' },
  FORBIDDEN: { status: 403, meaning: 'This takes a higher role, or another kind of caller' },
  LIMIT_TOO_HIGH: { status: 403, meaning: "Only the project's operator can give a key this much" },
  WRONG_EMAIL: { status: 403, meaning: "The invitation is not for the caller's confirmed address" },
  NOT_FOUND: { status: 404, meaning: "There is no such route or row, or it is not the caller's" },
  INVITATION_NOT_FOUND: { status: 404, meaning: 'The invitation is unknown, revoked or used' },
  ORGANIZATION_NOT_FOUND: { status: 404, meaning: 'There is no such organization' },
  SETTING_NOT_FOUND: { status: 404, meaning: 'There is no such setting' },
  CONFLICT: { status: 409, meaning: 'It clashes with what is stored' },
  ALREADY_A_MEMBER: { status: 409, meaning: 'The invited person is a member' },
  LAST_OWNER: { status: 409, meaning: 'The organization would have no owner' },
  TOO_MANY_KEYS: { status: 409, meaning: 'The organization has all the keys that it may' },
  LEASE_LOST: { status: 409, meaning: "The reply's lease has ended, or was already reported" },
  WRONG_CLOCK: { status: 409, meaning: "The sender's clock is off, so nothing was stored" },
  ARCHIVE_DAMAGED: { status: 409, meaning: 'A file or manifest is not what was written' },
  ARCHIVE_INCOMPLETE: { status: 409, meaning: 'The partition is not yet summarized and verified' },
  NOT_ARCHIVED: { status: 409, meaning: 'The rows are still in the database' },
  RESTORE_INCOMPLETE: { status: 409, meaning: 'The restored table lacks rows' },
  SHIPPING_TARGET_CHANGED: { status: 409, meaning: 'Shipping was turned off, or pointed elsewhere' },
  INVITATION_EXPIRED: { status: 410, meaning: 'The invitation is too old' },
  ARCHIVE_EXPIRED: { status: 410, meaning: 'The archive has outlived its retention' },
  PAYLOAD_TOO_LARGE: { status: 413, meaning: 'Too many bytes, items or payload keys at once' },
  UNSUPPORTED_ENCODING: { status: 415, meaning: 'The body is compressed with something other than gzip' },
  UNSUPPORTED_MEDIA_TYPE: { status: 415, meaning: 'An OTLP export is neither JSON nor protobuf' },
  RATE_LIMITED: { status: 429, meaning: 'The key is over its requests per minute' },
  QUOTA_EXCEEDED: { status: 429, meaning: 'The key has used its monthly quota' },
  INTERNAL: { status: 500, meaning: "The function's log has the cause" },
  ARCHIVE_COLUMNS_DIFFER: { status: 500, meaning: 'The log and the archive have different columns' },
  CREDENTIAL_KEYS_INVALID: { status: 500, meaning: 'REVIEWOPS_CREDENTIAL_KEYS is missing or malformed' },
  CREDENTIALS_UNREADABLE: { status: 500, meaning: 'No key in the keyring opens the stored tokens' },
  STORAGE_FAILED: { status: 502, meaning: 'Storage refused, or did not answer' },
  DATABASE_UNAVAILABLE: { status: 503, meaning: 'Postgres is busy or out of reach. Try again' },
  CLICKHOUSE_UNAVAILABLE: { status: 503, meaning: 'ClickHouse failed, and Postgres lacks those months' },
  TIMEOUT: { status: 504, meaning: 'The query took too long. Ask for less' },
  INVALID_ENTRY: { rejects: true, meaning: 'A field is wrong' },
  UNKNOWN_ORGANIZATION: { rejects: true, meaning: "There is none, or it is not the key's" },
  UNKNOWN_OPERATION_TYPE: { rejects: true, meaning: 'The message has the command that adds it' },
  ORGANIZATION_REQUIRED: { rejects: true, meaning: 'Names came with the secret key, and no organizationId' },
  TOO_MANY_ACCOUNTS: { rejects: true, meaning: "The account is new, and over the key's limit" },
  DIFFERENT_REVIEW: { rejects: true, meaning: 'Another review is stored under this id, and is kept' },
  TOO_FAR_AHEAD: { rejects: true, meaning: 'createdAt is more than a day ahead' },
  TOO_OLD: { rejects: true, meaning: 'createdAt is older than the archive keeps' },
  PARTITION_SEALED: { rejects: true, meaning: 'That month is being archived, or has been' },
} as const satisfies Record<string, ErrorCodeRow>

type Table = typeof ERROR_CODES

/** The codes that fail a request, or those that reject an item. */
export type CodeWith<Column extends 'status' | 'rejects'> = {
  [Code in keyof Table]: Column extends keyof Table[Code] ? Code : never
}[keyof Table]

export function codesWith<Column extends 'status' | 'rejects'>(column: Column): CodeWith<Column>[] {
  return Object.entries(ERROR_CODES).flatMap(([code, row]) =>
    column in row ? [code as CodeWith<Column>] : [],
  )
}
