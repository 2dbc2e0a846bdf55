// For connection.ts to load on first use. Imported directly, a bundled CommonJS package has no named exports.
export { ClickHouseLogLevel, createClient } from '@clickhouse/client'
