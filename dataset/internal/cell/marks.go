package cell

import "strings"

// priceMarks follow a price to say what kind it is: settled, preliminary, estimated,
// revised, or an ask. B for a bid is not among them, as it also stands for billions.
const priceMarks = "sSpPeErRA*†"

// cutPriceMark removes the mark from 72.15s, 72.15 (p) or 72.15*. After a whole
// number only s and * are marks, as 2025e and 3A are more likely labels.
func cutPriceMark(s string) (price string, found bool) {
	if s == "" || isDigit(s[len(s)-1]) {
		return s, false
	}
	end := strings.LastIndexAny(s, "0123456789") + 1
	price = s[:end]
	mark := strings.TrimLeft(s[end:], " ")
	if len(mark) == len("(s)") && mark[0] == '(' && mark[2] == ')' {
		mark = mark[1:2]
	}

	allowed := "sS*"
	if strings.ContainsAny(price, ".,") {
		allowed = priceMarks
	}
	if price == "" || len([]rune(mark)) != 1 || !strings.Contains(allowed, mark) {
		return s, false
	}
	return price, true
}

// HasPriceMark reports whether a number is followed by a mark, such as s for a settlement.
func HasPriceMark(s string) bool {
	_, found := cutPriceMark(s)
	return found
}
