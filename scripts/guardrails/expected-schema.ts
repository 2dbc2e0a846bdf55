// Prints what the migrations build, as JSON. `reviewops doctor` runs this to find drift in a live database.

import { readInventory } from '../../src/cli/doctor/inventory.ts'
import { withClient } from '../../src/cli/environment/database.ts'
import { withScratchDatabase } from '../db/scratch.ts'

console.log(JSON.stringify(await withScratchDatabase('migrations', (url) => withClient(url, readInventory))))
