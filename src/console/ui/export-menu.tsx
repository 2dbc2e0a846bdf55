import { Button, Menu, Modal } from '@mantine/core'
import { useMutation } from '@tanstack/react-query'
import { Download } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import type { ExportFormat, ExportPart } from '../../../supabase/functions/_shared/contract/exports.ts'
import { count } from '../format.ts'
import { Refusal } from './states.tsx'

interface ExportMenuProps {
  /** The start of the file's name. */
  name: string
  parts(format: ExportFormat): AsyncIterable<ExportPart>
}

function save(file: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name })
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}

/** Saves every row that the filters match. A file is saved whole or not at all. */
export function ExportMenu({ name, parts }: ExportMenuProps): ReactNode {
  const [rows, setRows] = useState(0)
  const download = useMutation({
    async mutationFn({ format, stop }: { format: ExportFormat; stop: AbortController }) {
      // The browser can keep a Blob on disk, and would keep strings in memory.
      const blobs: Blob[] = []
      setRows(0)
      for await (const part of parts(format)) {
        if (stop.signal.aborted) return
        blobs.push(new Blob([part.text]))
        setRows((before) => before + part.rowCount)
      }
      save(new Blob(blobs), `${name}-${new Date().toISOString().slice(0, 10)}.${format}`)
    },
  })
  const start = (format: ExportFormat): void => download.mutate({ format, stop: new AbortController() })

  function cancel(): void {
    download.variables?.stop.abort()
    download.reset()
  }

  return (
    <>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button variant="default" leftSection={<Download size={16} />}>
            {download.isPending ? `Exporting… ${count(rows)}` : 'Export'}
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {download.isPending ? (
            <Menu.Item onClick={cancel}>Cancel the export</Menu.Item>
          ) : (
            <>
              <Menu.Item onClick={() => start('csv')}>CSV, for spreadsheets</Menu.Item>
              <Menu.Item onClick={() => start('ndjson')}>NDJSON, for scripts</Menu.Item>
            </>
          )}
        </Menu.Dropdown>
      </Menu>
      <Modal title="Nothing was exported" opened={download.isError} onClose={download.reset}>
        <Refusal error={download.error} />
      </Modal>
    </>
  )
}
