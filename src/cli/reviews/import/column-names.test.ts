import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readReviews } from '../../../../tests/support/review-file.ts'

// The same review, with the field names that each kind of tool uses.
const expected = {
  externalReviewId: 'r1',
  rating: 4,
  content: 'Good',
  authorName: 'Ann',
  ownerReply: 'Thanks',
}
const written = '2024-01-31T09:00:00Z'

const SHAPES = {
  'a map scraper with one item a review': [
    [
      {
        title: 'Bakery',
        placeId: 'p1',
        totalScore: 4.6,
        reviewId: 'r1',
        name: 'Ann',
        text: 'Good',
        stars: 4,
        rating: null,
        publishAt: 'a year ago',
        publishedAtDate: written,
        responseFromOwnerText: 'Thanks',
        reviewImageUrls: [],
      },
    ],
    { externalShopId: 'p1', shopName: 'Bakery', title: undefined },
  ],
  'a map scraper with one row a review': [
    'name,place_id,rating,reviews,review_id,author_title,review_text,review_rating,owner_answer,review_timestamp,review_datetime_utc\n' +
      'Bakery,p1,4.6,120,r1,Ann,Good,4,Thanks,1706691600,01/31/2024 09:00:00',
    { externalShopId: 'p1', shopName: 'Bakery' },
  ],
  'a map scraper with reviews inside each place': [
    {
      data: [
        {
          name: 'Bakery',
          rating: 4.6,
          reviews_data: [
            {
              review_id: 'r1',
              author_title: 'Ann',
              review_text: 'Good',
              review_rating: 4,
              owner_answer: 'Thanks',
              review_timestamp: 1706691600,
            },
          ],
          place_id: 'p1',
        },
        { name: 'New', reviews_data: [] },
      ],
    },
    { externalShopId: 'p1', shopName: 'Bakery' },
  ],
  "a business profile's own export": [
    {
      reviews: [
        {
          name: 'accounts/1/locations/2/reviews/r1',
          reviewer: { displayName: 'Ann' },
          starRating: 'FOUR',
          comment: 'Good',
          createTime: written,
          reviewReply: { comment: 'Thanks', updateTime: '2024-02-01T00:00:00Z' },
        },
      ],
    },
    { externalReviewId: 'accounts/1/locations/2/reviews/r1', ownerRepliedAt: '2024-02-01T00:00:00Z' },
  ],
  "a review site's API": [
    {
      links: [{ rel: 'next' }],
      reviews: [
        {
          id: 'r1',
          stars: 4,
          title: 'Nice',
          text: 'Good',
          createdAt: written,
          consumer: { id: 'c1', displayName: 'Ann' },
          companyReply: { text: 'Thanks' },
        },
      ],
    },
    { title: 'Nice' },
  ],
  'an app-store scraper through pandas': [
    ',reviewId,userName,content,score,thumbsUpCount,at,replyContent,repliedAt\n0,r1,Ann,Good,4,0,2024-01-31 09:00:00,Thanks,',
  ],
  'a spreadsheet with names of its own': [
    "Review #,Name,Guest name,Note,Stars given,Rating count,Customer review,Date of review,Time,Reply status,Owner's reply\n" +
      'r1,Bakery,Ann,call back,4,120,Good,2024-01-31,9 AM,done,Thanks',
  ],
  "a review site's own export": [
    'Review Id,Review Created (UTC),Review Username,Review Content,Review Stars,Company Response Author,Company Response,Company Reply Date (UTC)\n' +
      'r1,2024-01-31 09:00:00,Ann,Good,4,Bob,Thanks,2024-02-01 00:00:00',
    { ownerRepliedAt: '2024-02-01T00:00:00Z' },
  ],
  "a document database's dump": [
    [
      {
        id: 'r1',
        overall: 4,
        reviewText: 'Good',
        reviewerName: 'Ann',
        createdAt: { $date: written },
        sellerResponse: 'Thanks',
      },
    ],
  ],
  'a scraper that saves the date as the page shows it, and a timestamp': [
    'review_id,name,rating,text,date,timestamp,reply,reply_date\nr1,Ann,4,Good,2 weeks ago,1706691600,Thanks,a week ago',
    { ownerRepliedAtApproximate: true },
  ],
  'a Korean spreadsheet': [
    '번호,리뷰 번호,매장명,작성자,별점,리뷰 내용,작성일,사장님 답글\n1,r1,빵집,Ann,4점,Good,2024.01.31 09:00,Thanks',
    { shopName: '빵집' },
  ],
  'a Japanese spreadsheet': [
    '口コミＩＤ,店舗名,投稿者,評価（5段階）,本文,投稿日時,返信\nr1,パン屋,Ann,4,Good,2024年1月31日 9:00,Thanks',
    { shopName: 'パン屋' },
  ],
}

for (const [name, [content, own]] of Object.entries(SHAPES)) {
  test(`${name} needs no --map`, async () => {
    const text = typeof content === 'string' ? content : JSON.stringify(content)
    const { reviews, problems } = await readReviews(text, own?.externalShopId ? {} : undefined)
    assert.deepEqual([reviews.length, problems], [1, []])
    assert.partialDeepStrictEqual(reviews[0], { ...expected, createdAt: written, ...own })
  })
}

test('a reply that is an object in some reviews and null in others is read', async () => {
  const review = { rating: 4, date: written }
  const json = [
    { ...review, id: 1, ownerResponse: null },
    { ...review, id: 2, ownerResponse: { text: 'Thanks' } },
  ]
  const csv = `id,rating,date,ownerResponse,ownerResponse/text\n1,4,${written},,\n2,4,${written},,Thanks`
  for (const content of [JSON.stringify(json), csv]) {
    const { reviews } = await readReviews(content)
    assert.deepEqual(
      reviews.map(({ ownerReply }) => ownerReply),
      [null, 'Thanks'],
    )
  }
})

test('names in other languages are put together from their words, in any order', async () => {
  const headers = [
    'Name des Gastes;Gesamtbewertung;Bewertungstext;Erstellt am;Antwort des Inhabers;Anzahl Bewertungen',
    "Nom du client;Note globale;Texte de l'avis;Date de l'avis;Réponse du propriétaire;Nombre d'avis",
    'usuario;puntaje;contenido;fecha_publicacion;respuestaDelPropietario;fecha de visita',
    'Nome;Nota;Avaliação;Data da avaliação;Resposta da empresa;Nome do produto',
    'Autor;Ocena;Treść opinii;Data dodania;Odpowiedź właściciela;Liczba opinii',
    'Kullanıcı Adı;Puan;Yorum Metni;Yorum Tarihi;İşletme Yanıtı;Yorum Sayısı',
    'Имя автора;Кол-во звёзд;Содержание;Дата и время;Ответ магазина;Статус ответа',
    'Tên;Số sao;Nội dung;Ngày;Phản hồi;Số đánh giá',
    '用户昵称;星级评分;评价内容;评价时间;商家回复内容;评论数',
    'レビュアー名;おすすめ度;レビュー本文;レビュー日;ショップからのコメント;レビュー数',
    '작성자 닉네임;리뷰 평점;리뷰 텍스트;작성 날짜;사장님 답글 내용;리뷰 수',
  ]
  for (const header of headers) {
    const rows = [
      ['id', ...header.split(';')],
      ['r1', 'Ann', '4', 'Good', written, 'Thanks', '7'],
    ]
    for (const cells of [rows, rows.map((row) => row.toReversed())]) {
      const { reviews } = await readReviews(cells.map((row) => row.join(';')).join('\n'))
      assert.partialDeepStrictEqual(reviews, [{ ...expected, createdAt: written }], header)
    }
  }
})

test('a reply is read out of a dict, and a word for none is none', async () => {
  const cells = [`"{'id': 1, 'body': ""It's fixed"", 'modified': '2024'}"`, 'No response', 'False', '{sigh}']
  const { reviews } = await readReviews(
    `rating,date,reply\n${cells.map((cell) => `4,${written},${cell}`).join('\n')}`,
  )
  assert.deepEqual(
    reviews.map(({ ownerReply }) => ownerReply),
    ["It's fixed", null, null, '{sigh}'],
  )
})

test('"positive" and "negative" are the text, unless there is another', async () => {
  const textOf = async (names, cells) =>
    (await readReviews(`date,positive,negative${names}\n${written},${cells}`)).reviews[0].content
  assert.equal(await textOf('', 'Tram,Mould'), 'Tram\n\nMould')
  assert.equal(await textOf(',text', '0.9,0.1,Good'), 'Good')
})
