package words

import (
	"slices"
	"strings"
)

// heading is a column's name, classified.
type heading struct {
	name    string
	role    Role
	subject string
}

// Prices returns the columns that could be the price: one if the names settle
// it. Columns without values give way to other prices, but to nothing else.
func Prices(names []string, empty func(column int) bool) []int {
	return priceCandidates(names, empty, false)
}

// QuotePrices is [Prices] for a file that is known to be about one market, as one of ticks is.
func QuotePrices(names []string) []int {
	return priceCandidates(names, func(int) bool { return false }, true)
}

func priceCandidates(names []string, empty func(column int) bool, isOneMarket bool) []int {
	headings := make([]heading, len(names))
	var prices []int // the columns that are named as prices
	var others []int // those that are named neither as prices nor as statistics
	for c, name := range names {
		role, subject := Classify(name)
		headings[c] = heading{name: name, role: role, subject: subject}
		switch {
		case role.IsPrice():
			prices = append(prices, c)
		case role != Statistic:
			others = append(others, c)
		}
	}
	if len(prices) == 0 {
		isCalendar := func(c int) bool { return DatePartOf(names[c]) != NoPart }
		return preferOthers(preferOthers(others, isCalendar), empty)
	}

	prices = bestPrices(headings, preferOthers(prices, empty), names)
	isOneMarket = isOneMarket || hasRange(headings, headings[prices[0]].subject)
	priced := map[string]bool{} // the subjects that have a price
	for _, c := range prices {
		priced[headings[c].subject] = true
	}
	for _, c := range others {
		h := headings[c]
		isPartOfBar := h.role != Unknown && priced[h.subject]
		if !isPartOfBar && !empty(c) && h.rivals(headings[prices[0]], isOneMarket) {
			prices = append(prices, c)
		}
	}
	isRepeated := func(c int) bool { return isRepeatedPrice(names[c], names) }
	if slices.ContainsFunc(others, isRepeated) {
		prices = append(prices, others...)
	}
	slices.Sort(prices)
	return slices.Compact(prices)
}

// bestPrices returns the prices with the best role, a settlement before a close,
// if all are prices of one thing. Otherwise it returns them all.
func bestPrices(headings []heading, prices []int, names []string) []int {
	first := headings[prices[0]]
	best := Price
	for _, c := range prices {
		h := headings[c]
		if h.subject != first.subject || differInBrackets(h.name, first.name) || isRepeatedPrice(h.name, names) {
			return prices
		}
		best = min(best, h.role)
	}
	return slices.DeleteFunc(prices, func(c int) bool { return headings[c].role != best })
}

// differInBrackets reports whether two headings are such as "Settle (WTI)" and "Close (Brent)".
func differInBrackets(a, b string) bool {
	_, inA := cutBrackets(a)
	_, inB := cutBrackets(b)
	if inA == "" || inB == "" {
		return slices.ContainsFunc(splitWords(inA+inB), isMarketWord)
	}
	return Fold(inA) != Fold(inB)
}

// hasRange reports whether a subject has a high and a low, so that the table is one of its bars.
func hasRange(headings []heading, subject string) bool {
	has := func(role Role) bool {
		return slices.ContainsFunc(headings, func(h heading) bool { return h.role == role && h.subject == subject })
	}
	return has(High) && has(Low)
}

// rivals reports whether a column that is not named as a price could be the price
// of something else than a given one. In a table about one market it must name another.
func (h heading) rivals(price heading, isOneMarket bool) bool {
	ofPrice := splitWords(price.name)
	own := slices.DeleteFunc(splitWords(h.name), func(word string) bool { return slices.Contains(ofPrice, word) })
	switch {
	case slices.ContainsFunc(own, isMarketWord):
		return true
	case h.role == Open || h.role == High || h.role == Low:
		return h.subject != "" && price.subject != ""
	case h.role != Unknown || isOneMarket:
		return false
	}
	return !slices.ContainsFunc(own, isDetailWord)
}

// marketWords name an oil market, or a side of a hedge.
var marketWords = strings.Fields(`spot cash physical futures future swap forward rack wti brent dubai oman murban
	urals wcs lls mars crude gasoil gasoline rbob diesel ulsd jet kerosene naphtha propane hsfo vlsfo lsfo
	platts argus`)

func isMarketWord(word string) bool { return slices.Contains(marketWords, word) }

// detailWords name a further quote of the same market, or a figure made from its price.
var detailWords = strings.Fields(`bid ask offer mid vwap twap wap ma sma ema wma moving upper lower band plot
	signal range spread log ln delta days dte`)

func isDetailWord(word string) bool {
	return slices.Contains(detailWords, strings.TrimRight(word, "0123456789"))
}

// preferOthers returns the columns that fail a test, or all of them if none does.
func preferOthers(columns []int, test func(column int) bool) []int {
	others := slices.DeleteFunc(slices.Clone(columns), test)
	if len(others) == 0 {
		return columns
	}
	return others
}

// isRepeatedPrice reports whether name is what Distinct makes of a second price column.
func isRepeatedPrice(name string, names []string) bool {
	original, isSecond := strings.CutSuffix(name, "_2")
	return isSecond && RoleOf(original).IsPrice() && slices.Contains(names, original)
}
