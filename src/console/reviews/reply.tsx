import { Button, Group, Textarea } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import type { InfiniteData } from '@tanstack/react-query'
import { Reply as ReplyIcon } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Review } from '../../client/reviews.ts'
import { useRoleIn } from '../auth/viewer.ts'
import { ops, queries } from '../backend.ts'
import { label } from '../format.ts'
import { Form, FormDialog } from '../ui/form.tsx'
import { Notice } from '../ui/states.tsx'

/** Changes the review where it stands. Reading the list again could move it out from under the reader. */
function showChanged(changed: Review): void {
  const replace = (page: Page<Review>): Page<Review> => ({
    ...page,
    items: page.items.map((review) => (review.id === changed.id ? changed : review)),
  })
  queries.setQueriesData<InfiniteData<Page<Review>>>(
    { queryKey: ['reviews'] },
    (list) => list && { ...list, pages: list.pages.map(replace) },
  )
  queries.invalidateQueries({ queryKey: ['reviews'], refetchType: 'none' })
}

/** What is on its way to the platform, or else what the platform shows. */
function replyText({ replyState, reply, ownerReply }: Review): string | null {
  if (replyState === 'NONE') return null
  return replyState === 'POSTED' ? (ownerReply ?? reply?.content ?? null) : (reply?.content ?? ownerReply)
}

function Obstacle({ review: { reply, replyState, replyErrorType } }: { review: Review }): ReactNode {
  if (replyState === 'FAILED') {
    return (
      <Notice tone="warn">
        The platform did not take this: {reply?.errorMessage ?? label(replyErrorType ?? 'UNKNOWN')}
      </Notice>
    )
  }
  return (
    reply?.waitingForSession && <Notice tone="warn">This waits until its account can log in again.</Notice>
  )
}

export function Reply({ review }: { review: Review }): ReactNode {
  const [isWriting, editor] = useDisclosure()
  const [isWithdrawing, withdrawal] = useDisclosure()
  const writeButton = useRef<HTMLButtonElement>(null)
  // Staff read every organization, but only its members speak for it.
  const mayReply = useRoleIn(review.organizationId) !== undefined
  const text = replyText(review)

  function closeEditor(): void {
    editor.close()
    requestAnimationFrame(() => writeButton.current?.focus())
  }

  if (isWriting) {
    return (
      <Form
        submit="Send reply"
        onCancel={closeEditor}
        onSubmit={(field) =>
          ops.replies
            .write(review.id, { content: field('content') })
            .then(showChanged)
            .then(closeEditor)
        }
      >
        <Textarea
          name="content"
          aria-label="Your reply"
          defaultValue={text ?? ''}
          dir="auto"
          required
          autoFocus
          autosize
          minRows={3}
        />
      </Form>
    )
  }
  return (
    <>
      {text && (
        <blockquote className="reply prose" dir="auto">
          {text}
        </blockquote>
      )}
      <Obstacle review={review} />
      {mayReply && (
        <Group gap="xs">
          <Button
            ref={writeButton}
            variant="default"
            size="xs"
            leftSection={<ReplyIcon size={14} />}
            onClick={editor.open}
          >
            {text ? `Edit ${review.replyState === 'FAILED' ? 'and retry' : 'reply'}` : 'Reply'}
          </Button>
          {text && review.replyState !== 'WITHDRAWING' && (
            <Button variant="subtle" size="xs" onClick={withdrawal.open}>
              Withdraw
            </Button>
          )}
        </Group>
      )}
      <FormDialog
        title="Withdraw this reply?"
        submit="Withdraw"
        danger
        opened={isWithdrawing}
        onClose={withdrawal.close}
        onSubmit={() => ops.replies.withdraw(review.id).then(showChanged)}
      >
        If it is already posted, it is deleted from the platform.
      </FormDialog>
    </>
  )
}
