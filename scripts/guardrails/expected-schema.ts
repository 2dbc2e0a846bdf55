// Prints what the migrations build, as JSON. `reviewops doctor` runs this to find drift in a live database.
import { withClient } from '../../src/cli/database.ts'
import { readInventory } from '../../src/cli/doctor/inventory.ts'
import { withScratchDatabase } from '../db/scratch.ts'

console.log(JSON.stringify(await withScratchDatabase('migrations', (url) => withClient(url, readInventory))))
