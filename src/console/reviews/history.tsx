import { Button, Modal } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { useQuery } from '@tanstack/react-query'
import { History as HistoryIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Review } from '../../client/reviews.ts'
import { ops } from '../backend.ts'
import { dayAndClock } from '../format.ts'
import { Empty, Loaded } from '../ui/states.tsx'

const FIELDS: Record<string, string> = {
  content: 'Text',
  title: 'Title',
  rating: 'Rating',
  authorName: 'Author',
  createdAt: 'Date',
  ownerReply: 'Reply on the platform',
  ownerRepliedAt: 'Date of the reply',
  reply: 'Reply written here',
  source: 'Source',
  externalReviewId: 'Review id',
  externalShopId: 'Shop id',
  externalBusinessId: 'Business id',
}

function shown(field: string, value: string): string {
  if (field === 'rating') return `${Number(value)} of 5`
  return field.endsWith('At') ? dayAndClock(value) : value
}

function History({ reviewId }: { reviewId: string }): ReactNode {
  const history = useQuery({
    queryKey: ['review-history', reviewId],
    queryFn: () => ops.reviews.history(reviewId),
    gcTime: 0,
  })
  return (
    <Loaded query={history}>
      {({ items }) =>
        items.length === 0 ? (
          <Empty icon={HistoryIcon} title="Nothing has been overwritten" />
        ) : (
          <ol className="review-history">
            {items.map(({ replacedAt, field, previous }) => (
              <li key={replacedAt + field + previous}>
                <span className="muted small">
                  {FIELDS[field] ?? field}, until {dayAndClock(replacedAt)}
                </span>
                <p className="prose" dir="auto">
                  {shown(field, previous)}
                </p>
              </li>
            ))}
          </ol>
        )
      }
    </Loaded>
  )
}

export function HistoryButton({ review }: { review: Review }): ReactNode {
  const [isOpen, dialog] = useDisclosure()
  return (
    <>
      <Button variant="subtle" size="compact-xs" ml="auto" mih={24} onClick={dialog.open}>
        History
      </Button>
      <Modal title="What this review said before" opened={isOpen} onClose={dialog.close}>
        <History reviewId={review.id} />
      </Modal>
    </>
  )
}
