// Package words knows what the headings of price files mean, in the languages
// that such files are commonly written in.
package words

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Role is what a column holds, judged by its heading.
type Role int

// The roles from Settle to Price name a day's price, best first.
const (
	Unknown Role = iota
	Settle
	AdjClose
	Close
	Last
	Price
	Open
	High
	Low
	Statistic // a volume, a change or another figure that is not a price
	Date
	Time
)

// IsPrice reports whether the role names the price of a period.
func (r Role) IsPrice() bool { return r >= Settle && r <= Price }

type term struct {
	spelling string
	words    []string
	role     Role
	whole    bool // has this role only as a whole heading
}

// glossary lists each role's headings. Those marked with = mean other things
// inside a longer heading.
var glossary = func() []term {
	var terms []term
	for role, list := range [...]string{
		Settle: "settle|settlement|settle price|settlement price|=sett|=settl|px settle|official settlement|" +
			"abrechnungspreis|liquidación|=ajuste|结算价|結算價|清算値|정산가",
		AdjClose: "adj close|adjclose|adjusted close|adj close price|close adj|=adjusted|cierre ajustado|" +
			"fechamento ajustado|clôture ajustée|調整後終値",
		Close: "close|closing|close price|closing price|close last|px close|cierre|fechamento|clôture|schluss|" +
			"schlusskurs|chiusura|slot|slotkoers|zamknięcie|kapanış|stängning|slutkurs|sluttkurs|закрытие|" +
			"цена закрытия|收盘|收盘价|收盤|收盤價|終値|종가|penutupan",
		Last: "last|last price|px last|last trade|=latest|último|dernier|zuletzt|letzter|laatste|ostatnio|=son|=şimdi|" +
			"senaste|terakhir|lần cuối|τελευταία|последняя|آخر سعر",
		Price: "=price|=value|=obs value|=mid|=precio|=preço|=prix|=cours|=preis|=kurs|=prezzo|=prijs|=koers|=cena|" +
			"=pris|=fiyat|=valor|=valeur|=wert|=цена|=价格|=價格|=価格|=가격",
		Open: "open|open price|px open|apertura|abertura|ouverture|ouv|eröffnung|eröffn|erster|otwarcie|açılış|" +
			"откр|открытие|开盘|开盘价|開盤|開市|始値|시가|pembukaan",
		High: "high|px high|máximo|máxima|plus haut|=haut|hoch|massimo|hoog|najwyższy|=max|yüksek|макс|=高|最高|最高价|高値|고가",
		Low:  "low|px low|mínimo|mínima|plus bas|=bas|tief|minimo|laag|najniższy|=min|düşük|мин|=低|最低|最低价|安値|저가",
		Statistic: "volume|=vol|tickvol|volumen|wolumen|hacim|объём|交易量|成交量|出来高|거래량|open interest|=openint|" +
			"=open int|=oi|change|chg|=var|variación|variation|=diff|=dividends|=stock splits|=capital gains|=изм|" +
			"=涨跌幅|=変化率|=변동",
		Date: "date|dates|datetime|timestamp|=day|=week|=week of|=month|=year|=period|=time period|=dt|" +
			"=tradedate|=dtyyyymmdd|fecha|=día|=data|datum|=dato|=tag|=jour|tarih|tanggal|=ngày|=päivämäärä|" +
			"ημερομηνία|дата|日期|日付|日付け|=年月日|날짜|일자|=التاريخ|=תאריך",
		Time: "=time|=open time|=close time|=gmt time|=local time|=hora|=heure|=zeit|=uhrzeit|=ora|=czas|=время|=时间|=時間|=時刻",
	} {
		for heading := range strings.SplitSeq(list, "|") {
			if heading != "" {
				terms = append(terms, term{strings.TrimPrefix(heading, "="), split(heading), Role(role), heading[0] == '='})
			}
		}
	}
	// "adj close" must be tried before "close".
	slices.SortStableFunc(terms, func(a, b term) int { return len(b.words) - len(a.words) })
	return terms
}()

// earlier marks a heading such as "Prev. Close" as not being the row's price.
var earlier = []string{"prev", "previous", "prior", "change", "chg", "pct", "return", "returns", "anterior"}

// Classify returns the role of a heading, and what else the heading says:
// "CL=F.Close (USD)" is Close, of "cl f".
func Classify(heading string) (role Role, of string) {
	if len(heading) > 200 {
		return Unknown, ""
	}
	if strings.Contains(heading, "%") {
		return Statistic, ""
	}
	if i := strings.IndexAny(heading, "([（"); i > 0 {
		heading = heading[:i] // a unit
	}
	w := split(heading)
	if len(w) > 1 && len(w[0]) == 1 && w[0][0] >= '0' && w[0][0] <= '9' {
		w = w[1:] // "4. close"
	}
	for _, t := range glossary {
		if slices.Equal(w, t.words) {
			return t.role, ""
		}
	}
	if slices.ContainsFunc(w, func(s string) bool { return slices.Contains(earlier, s) }) {
		return Statistic, ""
	}
	for _, atEnd := range []bool{true, false} {
		for _, t := range glossary {
			rest := len(w) - len(t.words)
			switch {
			case t.whole || rest <= 0:
			case atEnd && slices.Equal(w[rest:], t.words):
				return t.role, strings.Join(w[:rest], " ")
			case !atEnd && t.role != High && t.role != Low && slices.Equal(w[:len(t.words)], t.words):
				// High and Low are left out for "Low Sulfur Gasoil".
				return t.role, strings.Join(w[len(t.words):], " ")
			}
		}
	}
	return Unknown, ""
}

// IsKnown reports whether a heading is one of the known ones, accents and all.
func IsKnown(heading string) bool {
	heading = strings.Trim(heading, " .<>*")
	return slices.ContainsFunc(glossary, func(t term) bool { return strings.EqualFold(t.spelling, heading) })
}

// RoleOf returns the role of a heading.
func RoleOf(heading string) Role {
	role, _ := Classify(heading)
	return role
}

// NamesDates reports whether a heading announces dates or time stamps.
func NamesDates(heading string) bool {
	role := RoleOf(heading)
	return role == Date || role == Time
}

// Fold returns s in lower case, without accents and with single spaces, so
// that two ways of typing a name compare equal.
func Fold(s string) string {
	s = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		if r == 'ı' {
			return 'i'
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(s))
	return strings.Join(strings.Fields(s), " ")
}

func split(s string) []string {
	return strings.FieldsFunc(Fold(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
