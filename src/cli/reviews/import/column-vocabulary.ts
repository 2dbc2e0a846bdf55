/**
 * The words that columns are named with in languages other than English, by what they mean. Case and accents are
 * ignored. `*` stands for an ending, and `_` for a space. column-phrases.ts puts them together.
 */
export const VOCABULARY = {
  review: `
    rezension avis reseña opinión opinião opinione recensione recensie recension omdöme anmeldelse arvostelu opini*
    recenz* vélemény yorum* ulasan отзыв* відгук* κριτική* ביקורת المراجعة مراجعة रिव्यू รีวิว nhận_xét
    리뷰 후기 구매평 상품평 レビュー 口コミ クチコミ 评论 評論 点评 留言`,
  // Each is both the review and its rating.
  verdict: `
    bewertung évaluation valoración avaliação valutazione beoordeling hodnocení értékelés değerlendirme* penilaian
    التقييم تقييم đánh_giá 평가 評価 评价 評價`,
  rating: `
    note notation nota calificación puntuación puntaje classificação pontuação voto punteggio punkte punktzahl ergebnis
    waardering cijfer betyg vurdering karakter arvosana ocena puan* nilai оценка оцінка рейтинг βαθμολογία דירוג คะแนน điểm
    평점 점수 点数 評点 おすすめ度 満足度 评分 評分`,
  stars: `
    sterne étoiles estrellas estrelas stelle sterren stjärnor stjerner gwiazd* hvězd* yıldız* bintang звезд* зірк* зірок
    ดาว sao 별점 星 星级 星級 星等`,
  count: 'anzahl nombre numero liczba кол_во количество кількість sayısı jumlah số 数 數',
  text: `
    text texte texto testo tekst teksti inhalt contenu contenido conteúdo contenuto inhoud treść metin metni içerik isi teks
    kommentar commentaire comentario comentariu commento opmerking kommentti komentar* текст содержание комментарий коментар
    σχόλιο التعليق تعليق ความคิดเห็น ข้อความ nội_dung bình_luận 내용 본문 텍스트 댓글 本文 内容 內容 コメント テキスト`,
  title: `
    titel überschrift titre título titolo tytuł başlık başlığı judul заголовок tiêu_đề 제목 タイトル 标题 標題`,
  person: `
    autor* verfasser kunde kunden gast gastes nutzer benutzer rezensent auteur client cliente utilisateur usuario utente
    huésped hóspede ospite klant gebruiker kund användare författare użytkownik* klient* uživatel* yazar kullanıcı müşteri
    pengguna penulis pelanggan автор* пользовател* клиент* покупател* користувач* клієнт* người_dùng khách_hàng
    작성자 고객 구매자 사용자 회원 투숙객 投稿者 ユーザー レビュアー 購入者 用户 用戶 会员 會員 作者 顾客 评论者 評論者`,
  name: `
    name nom nombre nome nume naam namn navn nimi imię nazwa jméno név ad adı isim nama имя название ім_я імʼя назва όνομα
    שם الاسم اسم ชื่อ tên 이름 닉네임 명 名 名前 名称 名稱 昵称 暱稱`,
  date: `
    datum date fecha data dato päivämäärä tarih* tanggal дата время ημερομηνία תאריך التاريخ تاريخ วันที่ ngày thời_gian
    zeit uhrzeit heure hora 날짜 일 일자 일시 시간 日 日付 日時 日期 时间 時間`,
  written: `
    erstellt erstellung veröffentlicht veröffentlichung verfasst publication publié création créé publicación publicado
    creación publicação criação pubblicazione geplaatst dodania publikacji wystawienia публикации создания написания
    публікації створення đăng 작성 등록 게시 投稿 作成 发布 發布 发表 發表`,
  reply: `
    antwort réponse respuesta resposta risposta reactie antwoord svar vastaus odpowied* odpověď válasz răspuns yanıt*
    cevap cevabı balasan ответ* відповід* απάντηση الرد رد phản_hồi 답글 답변 返信 回复 回覆`,
  owner: `
    inhaber* eigentümer* unternehmen* unterkunft propriétaire établissement entreprise propietario proprietario empresa
    alojamiento struttura eigenaar ägare* właściciel* firmy majitel* işletme* pemilik владельц* компании продавца
    власник* 사장님 판매자 オーナー 商家 店家 業主`,
  shop: `
    filiale geschäft magasin tienda sucursal loja negozio winkel sklep* mağaza* toko магазин* филиал* организаци*
    заведени* 매장 가게 업체 店舗 ショップ 店铺 门店`,
  id: 'id nr nummer identifiant identificador 번호 아이디 番号 编号 編號',
  filler: `
    der des vom am und gesamt de du d l la le et globale del el y general da do em di della dell il van и на の からの 的`,
}

export type Meaning = keyof typeof VOCABULARY
