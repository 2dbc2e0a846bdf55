export interface ReviewText {
  rating: number
  content: string | null
  /** What the owner would answer. */
  reply?: string
}

/** Made up, and true of any shop. */
export const REVIEW_TEXTS: ReviewText[] = [
  {
    rating: 5,
    content: 'Came in soaked from the rain and they brought a towel before the menu. That kind of place.',
    reply: 'We keep a stack by the door for days like that. See you in better weather!',
  },
  {
    rating: 2,
    content: 'Waited 40 minutes for an order that the app said was ready. It was cold by the time I got it.',
  },
  {
    rating: 5,
    content: '직원분들이 정말 친절하고 매장도 깨끗해요. 다음에는 부모님 모시고 또 올게요 😊',
    reply: '따뜻한 후기 감사합니다. 부모님과 함께 오시는 날을 기다릴게요!',
  },
  { rating: 4, content: 'Muy buen ambiente y atención rápida. Los fines de semana conviene reservar.' },
  {
    rating: 3,
    content: '味は良かったのですが、週末は混んでいて少し落ち着きませんでした。',
    reply: 'ご来店ありがとうございます。平日の午後は比較的ゆっくりお過ごしいただけます。',
  },
  {
    rating: 1,
    content: 'Charged twice for one visit, and nobody answers the phone. I would like a refund, please.',
    reply: 'We are sorry. The second charge is refunded, and should reach you within three days.',
  },
  {
    rating: 5,
    content: 'Sehr freundliches Team, alles frisch, und der Platz am Fenster ist herrlich ruhig.',
  },
  {
    rating: 4,
    content: 'Très bon accueil, un peu bruyant le soir. Nous reviendrons avec plaisir.',
    reply: 'Merci ! Demandez la salle du fond, elle est bien plus calme.',
  },
  { rating: 5, content: 'خدمة ممتازة والمكان نظيف وهادئ. أنصح به للعائلات.' },
  {
    rating: 4,
    content:
      'Good value at lunch. There is step-free access at the side, which is not obvious from the street.',
  },
  { rating: 2, content: '포장 주문했는데 하나가 빠져 있었어요. 확인 좀 부탁드립니다.' },
  { rating: 5, content: null },
  {
    rating: 4,
    content: '环境很舒服，服务也很周到，就是停车不太方便。',
    reply: '谢谢光临！后街的停车场可以免费停一小时。',
  },
  { rating: 3, content: 'Fine, but the prices have gone up twice this year and the portions have not.' },
  { rating: 5, content: 'Atendimento impecável. Lembraram-se do meu pedido na segunda visita!' },
]

export const AUTHORS = [
  'rainy_tuesday',
  'lunchbreak42',
  '동네산책러',
  'viajera_sur',
  'まちあるき',
  'table-for-one',
  'fensterplatz',
  'flaneur_75',
  'guest 2081',
  'wheels_and_meals',
  '포장단골',
  'quietcorner',
  '周末探店',
]
