import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTables, ROWS_TABLE, tableDefinitions } from './tables.ts'

/** A database whose table has this comment, and which must not be changed. */
function holding(comment) {
  const tables = [
    { name: ROWS_TABLE, comment },
    { name: 'operation_logs', comment: '' },
  ]
  return { select: async () => tables, run: assert.fail }
}

test("a stranger's table, a newer format and another layout are refused before anything is made", async () => {
  await assert.rejects(createTables(holding('Sales figures')), /that ReviewOps did not make/)
  await assert.rejects(createTables(holding('{"formatVersion":2}')), /have format 2; this code knows 1/)
  await assert.rejects(createTables(holding('{"formatVersion":1}'), 'main'), /has the tables for one node/)
  await assert.rejects(createTables(holding('{"formatVersion":1,"cluster":"main"}')), /for the cluster main/)
})

test("a cluster's name cannot carry SQL", () => {
  assert.throws(() => tableDefinitions("main' --"), /is not the name of a ClickHouse cluster/)
})
