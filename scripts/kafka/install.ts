import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { onPath, output } from '../programs/machine.js'
import { obtain } from '../programs/sources.js'

const POM = join(import.meta.dirname, 'pom.xml')
const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies'
const OLDEST_JAVA = 17

/** Why this machine cannot run the broker, if it cannot. */
export function missingForKafka(): string | undefined {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' })
  const hasJava = Number(/version "(\d+)/.exec(stderr ?? '')?.[1]) >= OLDEST_JAVA
  if (hasJava && onPath('mvn').length > 0) return undefined
  return `Kafka needs Java ${OLDEST_JAVA} or later, and Maven (apt-get install default-jre-headless maven)`
}

/** The folder with the broker's jars, which are Apache's own. */
export function installKafka(): Promise<string> {
  const missing = missingForKafka()
  if (missing) throw new Error(missing)
  const source = {
    key: `kafka-${createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 8)}`,
    description: "Apache's broker with Maven",
    isAtHand: true,
    install(folder: string): string {
      copyFileSync(POM, join(folder, 'pom.xml'))
      output('mvn', ['--batch-mode', '--quiet', COPY_DEPENDENCIES, '-DoutputDirectory=jars'], { cwd: folder })
      return join(folder, 'jars')
    },
  }
  return obtain('Kafka', [source])
}
