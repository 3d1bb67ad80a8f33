package words

import (
	"slices"
)

// roleHeadings lists the headings that have one role.
type roleHeadings struct {
	role     Role
	anywhere []string // have the role at the start or end of a longer heading too: "Brent Close"
	alone    []string // mean other things inside a longer heading
}

var knownHeadings = []roleHeadings{
	{
		role: Settle,
		anywhere: []string{
			"settle", "settlement", "settle price", "settlement price", "px settle",
			"official settlement", "abrechnungspreis", "liquidación", "结算价", "結算價", "清算値", "정산가",
		},
		alone: []string{"sett", "settl", "settleprice", "settlementprice", "sttlmpric", "settle pr", "ajuste"},
	},
	{
		role: AdjClose,
		anywhere: []string{
			"adj close", "adjclose", "adjusted close", "adj close price", "close adj",
			"cierre ajustado", "fechamento ajustado", "clôture ajustée", "調整後終値",
		},
		alone: []string{"adjusted"},
	},
	{
		role: Close,
		anywhere: []string{
			"close", "closing", "close price", "closing price", "close last", "px close", "cierre",
			"fechamento", "clôture", "schluss", "schlusskurs", "chiusura", "slot", "slotkoers",
			"zamknięcie", "kapanış", "stängning", "slutkurs", "sluttkurs", "закрытие",
			"цена закрытия", "收盘", "收盘价", "收盤", "收盤價", "終値", "종가", "penutupan",
		},
	},
	{
		role: Last,
		anywhere: []string{
			"last", "last price", "px last", "last trade", "último", "dernier", "zuletzt", "letzter",
			"laatste", "ostatnio", "senaste", "terakhir", "lần cuối", "τελευταία", "последняя",
			"آخر سعر",
		},
		alone: []string{"lastprice", "trdprc 1", "latest", "son", "şimdi"},
	},
	{
		role: Price,
		alone: []string{
			"price", "value", "obs value", "mid", "precio", "preço", "prix", "cours", "preis",
			"kurs", "prezzo", "prijs", "koers", "cena", "pris", "fiyat", "valor", "valeur", "wert",
			"цена", "价格", "價格", "価格", "가격",
		},
	},
	{
		role: Open,
		anywhere: []string{
			"open", "open price", "opening price", "px open", "apertura", "abertura", "ouverture", "ouv", "eröffnung",
			"eröffn", "erster", "otwarcie", "açılış", "откр", "открытие", "开盘", "开盘价", "開盤", "開市",
			"始値", "시가", "pembukaan",
		},
	},
	{
		role: High,
		anywhere: []string{
			"high", "high price", "px high", "máximo", "máxima", "plus haut", "hoch", "massimo", "hoog",
			"najwyższy", "yüksek", "макс", "最高", "最高价", "高値", "고가",
		},
		alone: []string{"haut", "max", "高"},
	},
	{
		role: Low,
		anywhere: []string{
			"low", "low price", "px low", "mínimo", "mínima", "plus bas", "tief", "minimo", "laag", "najniższy",
			"düşük", "мин", "最低", "最低价", "安値", "저가",
		},
		alone: []string{"bas", "min", "低"},
	},
	{
		role: Statistic,
		anywhere: []string{
			"volume", "tickvol", "volumen", "wolumen", "hacim", "объём", "交易量", "成交量", "出来高", "거래량",
			"open interest", "open int", "openinterest", "oi", "vol", "turnover", "trades", "contracts traded", "lots",
			"id", "count", "flag", "rsi", "macd", "atr", "change", "chg", "variación", "variation",
		},
		alone: []string{
			"openint", "var", "diff", "dividends", "stock splits", "capital gains", "rtype", "publisher id",
			"instrument id", "column order", "size", "qty", "quantity", "barcount", "transactions",
			"previousclose", "prevclose", "note", "notes", "comment", "comments", "remark", "remarks", "status",
			"source", "iv", "hv", "strike", "strike price", "изм", "涨跌幅", "変化率", "변동",
		},
	},
	{
		role: Date,
		anywhere: []string{
			"date", "dates", "datetime", "timestamp", "fecha", "datum", "tarih", "tanggal",
			"ημερομηνία", "дата", "日期", "日付", "日付け", "날짜", "일자",
		},
		alone: []string{
			"day", "week", "week of", "month", "year", "period", "time period", "dt", "tradedate", "trade date",
			"bizdt", "traddt", "ts event", "as of", "asof", "trading day", "business day", "yyyymm", "yyyymmdd",
			"yearmonth", "year month", "ym", "quarter", "qtr", "monat", "mois", "mes", "quartal", "trimestre",
			"年月", "dtyyyymmdd", "día", "data", "dato", "tag", "jour", "ngày", "päivämäärä", "年月日", "التاريخ",
			"תאריך",
		},
	},
	{
		role: Time,
		alone: []string{
			"time", "open time", "close time", "gmt time", "local time", "hora", "heure", "zeit",
			"uhrzeit", "ora", "czas", "время", "时间", "時間", "時刻",
		},
	},
}

// notCurrentPrice lists the words that mark a heading, such as "Prev. Close", as not being the row's price.
var notCurrentPrice = []string{
	"prev", "previous", "prior", "change", "chg", "pct", "return", "returns", "anterior", "volatility", "ivol",
}

// volatilityKinds lists the words after which "vol" is a volatility, wherever it stands in a heading.
var volatilityKinds = []string{"hist", "historical", "implied", "imp", "impl", "realized", "realised", "atm"}

// term is a known heading, ready for matching.
type term struct {
	spelling  string
	words     []string // folded
	role      Role
	onlyAlone bool // has this role only as a whole heading
}

func newTerm(heading string, role Role) term {
	return term{spelling: heading, words: splitWords(heading), role: role}
}

// glossary holds the terms with the most words first, as "adj close" must be tried before "close".
var glossary = newGlossary()

func newGlossary() []term {
	var terms []term
	for _, known := range knownHeadings {
		for _, heading := range known.anywhere {
			terms = append(terms, newTerm(heading, known.role))
		}
		for _, heading := range known.alone {
			t := newTerm(heading, known.role)
			t.onlyAlone = true
			terms = append(terms, t)
		}
	}
	slices.SortStableFunc(terms, func(a, b term) int { return len(b.words) - len(a.words) })
	return terms
}
